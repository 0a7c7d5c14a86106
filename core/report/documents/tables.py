"""The tables that only reports have: the plan, the account of the data, and versions and hashes."""

from collections.abc import Mapping

from core.data.account import LookData, first_rows
from core.record.log import versions
from core.report.numbers import count
from core.report.tables import Table
from core.study.methods import METHOD_NAMES
from core.study.model import AnalysisPlan
from core.study.plan import fallback_of
from core.words import listed

_ROLES = {"patients": "Patients", "join": "Joined columns", "samples": "Samples"}


def plan_table(plan: AnalysisPlan) -> Table:
    fallback = fallback_of(plan)
    rows = [
        ("Method", METHOD_NAMES[plan.method]),
        ("Fallback", METHOD_NAMES[fallback] if fallback else "none"),
    ]
    if plan.method == "rmst":
        rows.append(("Horizon, years", f"{plan.horizon:g}"))
        rows.append(
            ("Knots of the baseline hazard, years", ", ".join(f"{k:g}" for k in plan.knots) or "none")
        )
    elif {plan.method, fallback} & {"cox", "cox-biomarker"}:
        rows.append(("Ties in Cox models", plan.ties.capitalize()))
    return Table("Analysis plan", ("Choice", "Value"), rows, text_columns=2)


def account_tables(data: LookData) -> list[Table]:
    """Every row of the files: used, or left out for a reason."""
    totals = [
        (
            _ROLES[account.table],
            account.file + (f", sheet {account.sheet}" if account.sheet else ""),
            *map(count, (account.read, account.used, account.read - account.used)),
        )
        for account in data.accounts
    ]
    reasons = [
        (_ROLES[account.table], left.reason, first_rows(left.rows), count(left.count))
        for account in data.accounts
        for left in account.left_out
    ]
    tables = [
        Table("Rows read", ("Table", "File", "Read", "Used", "Left out"), totals, text_columns=2),
        Table("Rows left out", ("Table", "Reason", "Rows", "Count"), reasons, text_columns=3),
    ]
    return [table for table in tables if table.rows]


def hashes_table(data_by_look: Mapping[str, LookData | None]) -> Table:
    rows = [
        (look, source.name, digest)
        for look, data in data_by_look.items()
        if data
        for source, digest in zip(data.sources, data.digests, strict=True)
    ]
    return Table("Source files", ("Look", "File", "SHA-256"), rows, text_columns=3)


def versions_sentence(found: Mapping[str, str] | None = None, verb: str = "Made") -> str:
    """Of this installation, or of the one that wrote an entry of the log."""
    found = dict(found or versions())
    system = found.pop("System")
    return f"{verb} with {listed([f'{name} {version}' for name, version in found.items()])}, on {system}."
