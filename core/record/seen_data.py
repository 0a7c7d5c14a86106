"""Whether a look that is not recorded still has the data with which its result was first seen."""

from dataclasses import is_dataclass
from typing import Any

from core.data.account import LookData
from core.problems import Notice
from core.record.analysed import LAYOUT_KEYS, OPTIONAL_COLUMNS, TABLES
from core.record.changes import values_of, words
from core.record.log import digest_of
from core.record.project import Project
from core.record.seen_columns import other_columns, values_digest
from core.record.values import plain
from core.study.model import Look, Study
from core.words import listed

OTHER_COLUMNS, OTHER_DATA = "columns-changed", "look-seen-before"


def fingerprint(study: Study, number: int, data: LookData | None) -> dict[str, str]:
    """For `Entry.fixes`: digests of a look's files, of the columns read from them, and of what they gave."""
    if data is None:
        summary = (study.looks or (Look(),))[number - 1].summary
        return {f"seen.{number}.summary": digest_of(plain(summary))[:16]} if summary else {}
    digests = {
        "files": digest_of(sorted(data.digests) or values_digest(data)),
        "columns": digest_of([_layout(getattr(study, table)) for table in TABLES]),
        "values": values_digest(data),
    }
    return {f"seen.{number}.{name}": digest[:16] for name, digest in digests.items()}


def seen_before(project: Project, study: Study, number: int, data: LookData | None) -> Notice | None:
    """Column names are free to follow the files. To read other ones from the same files is another analysis."""
    fixed = project.fixed
    now = fingerprint(study, number, data)
    changed = {key.rpartition(".")[2] for key, digest in now.items() if fixed.get(key, digest) != digest}
    if data and (others := other_columns(fixed, study, number, data)):
        message = (
            f"Look {number} takes the {listed(others)} from other columns than the results seen so far, although "
            "those are still in its files. If it is recorded so, the type I error is not guaranteed."
        )
        return Notice(OTHER_COLUMNS, message, prominent=True)
    if changed == {"columns", "values"}:
        message = (
            f"Look {number} reads its files in another way than when its result was first seen, and gets other "
            "data from them. If it is recorded so, the type I error is not guaranteed."
        )
        return Notice(OTHER_COLUMNS, message, prominent=True)
    if (changed >= {"files", "values"} or "summary" in changed) and all(
        old.number != number for old in project.withdrawn
    ):
        message = (
            f"Look {number} was first seen with other data. The type I error holds only if that result had no "
            "part in asking for these."
        )
        return Notice(OTHER_DATA, message, prominent=True)
    return None


def _layout(table: Any) -> dict[str, Any]:
    given = {key: value for key, value in values_of(table).items() if value} if table else {}
    return {
        key: _layout(value) if is_dataclass(value) else words(value)
        for key, value in given.items()
        if key in (*LAYOUT_KEYS, *OPTIONAL_COLUMNS, "sheet", "join_sheet") or is_dataclass(value)
    }
