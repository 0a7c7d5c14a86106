"""The findings, their remedies and the rows left out, as the lines of one list."""

from dataclasses import dataclass

from core.data.account import Account, Role
from core.data.remedy import Remedy
from core.report.data.look_contents import View
from core.report.numbers import count

TABLE_NAMES: dict[Role, str] = {"patients": "Patients", "join": "Joined file", "samples": "Samples"}


@dataclass(frozen=True)
class Entry:
    kind: str
    text: str
    table: Role | None = None
    rows: str = ""
    strong: bool = False
    remedies: tuple[Remedy, ...] = ()  # a line that has any has no text


def entries_of(view: View) -> list[Entry]:
    entries = []
    for found in view.findings:
        entries.append(
            Entry(found.level.title(), found.message, found.table, found.rows, found.level != "note")
        )
        if remedies := view.remedies_of(found):
            entries.append(Entry("", "", found.table, found.rows, remedies=remedies))
    entries = entries or [Entry("Checks", "All passed.", strong=True)]
    for account in view.data.accounts if view.data else ():
        entries.append(Entry(TABLE_NAMES[account.table], _total(account), strong=True))
        entries += [
            Entry("Left out", f"{count(part.count)}: {part.reason}", account.table, part.rows)
            for part in account.left_out
        ]
    return entries


def _total(account: Account) -> str:
    sheet = f', sheet "{account.sheet}"' if account.sheet else ""
    left_out = count(account.read - account.used)
    return (
        f"{account.file}{sheet}: {count(account.read)} read, {count(account.used)} used, {left_out} left out"
    )
