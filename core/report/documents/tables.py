"""The tables that only reports have: the plan, the account of the data, and versions and hashes."""

from collections.abc import Collection, Mapping

from core.data.account import LookData, first_rows
from core.record.log import versions
from core.report.numbers import count, plain
from core.report.sentences import effect_name
from core.report.tables import Table
from core.study.methods import METHOD_NAMES, METHODS, TRAITS
from core.study.model import AnalysisPlan
from core.study.plan import fallback_of
from core.words import listed

_ROLES = {"patients": "Patients", "join": "Joined columns", "samples": "Samples"}


def plan_table(plan: AnalysisPlan, keep_if: Collection[str] = ()) -> Table:
    """The method and its fallback, with the settings that they read, or a method that guides the selection."""
    fallback = fallback_of(plan)
    read = {
        key
        for method in METHODS
        if method in (plan.method, fallback, *keep_if)
        for key in TRAITS[method].settings
    }
    start, end = min(plan.response_window, default=0), max(plan.response_window, default=0)
    response = plan.trajectory == "response"
    baseline = {True: "yes", False: "no", None: "yes, where there are samples"}[plan.baseline_biomarker]
    settings = {
        "ties": ("Ties in Cox models", plan.ties.capitalize()),
        "horizon": ("Horizon, years", plain(plan.horizon)),
        "knots": ("Knots of the baseline hazard, years", ", ".join(map(plain, plan.knots)) or "none"),
        "trajectory": (
            "Biomarker's course",
            f"a line, with an early response up to week {plain(plan.response_weeks)}"
            if response
            else "a line",
        ),
        "below_limit": (
            "A sample below the detection limit",
            "is censored at the limit" if plan.below_limit == "censored" else "takes the not-detected value",
        ),
        "strata": ("Strata", listed(plan.strata) or "none"),
        "covariates": ("Covariates", listed(plan.covariates) or "none"),
        "baseline_biomarker": ("Adjusted for the baseline biomarker", baseline),
        "baseline_days": ("Baseline", f"the latest sample up to day {plain(plan.baseline_days)}"),
        "response_window": ("Response window", f"weeks {plain(start)} to {plain(end)}"),
        "better": ("A better biomarker value is", plan.better),
    }
    rows = [
        ("Method", METHOD_NAMES[plan.method]),
        ("What it estimates", f"the {effect_name(plan.method)}"),
        *[("Fallback", METHOD_NAMES[fallback] if fallback else "none")]
        * (not TRAITS[plan.method].score_test),
        *(row for key, row in settings.items() if key in read),
    ]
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
