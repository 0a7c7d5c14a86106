"""What a SAS variable's format says about its numbers, and the text of files that name no encoding."""

import datetime
import re
from collections.abc import Callable

from core.data.cells import Cell, as_cell
from core.data.table import Unreadable

_EPOCH = datetime.datetime(1960, 1, 1)
_DATETIME = re.compile(r"(DATETIME|DATEAMPM|MDYAMPM|DTDATE|NLDATM|[EB]8601D[TNZX]|IS8601D[TNZ])[\d.]*")
_TIME = re.compile(r"(TIME|TOD|HHMM|[EB]8601TM|IS8601TM)[\d.]*")
_DATE = re.compile(
    r"(DATE|(DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|[EB]8601DA|IS8601DA|WORDDAT[EX]|WEEKDAT[EX]|NLDATE|MONYY)[\d.]*"
)


def sas_converter(format_name: str | None) -> Callable[[object], Cell]:
    name = (format_name or "").upper()
    if _TIME.fullmatch(name):
        return _as_time
    has_time = bool(_DATETIME.fullmatch(name))
    if not has_time and not _DATE.fullmatch(name):
        return as_cell

    def as_date(value: object) -> Cell:
        cell = as_cell(value)
        if isinstance(cell, str):
            return cell
        try:
            moment = _EPOCH + datetime.timedelta(seconds=cell if has_time else cell * 86_400)
        except OverflowError:
            return cell
        return as_cell(moment if has_time else moment.date())

    return as_date


def _as_time(value: object) -> Cell:
    cell = as_cell(value)
    if isinstance(cell, str) or not 0 <= cell < 86_400:
        return cell
    return (_EPOCH + datetime.timedelta(seconds=cell)).time().isoformat("seconds")


def decoded(raw: bytes, encoding: str | None) -> str:
    try:
        return raw.rstrip(b"\0").decode(encoding or "utf-8")
    except LookupError as error:
        raise Unreadable(f'cannot be read as "{encoding}". Set `encoding` to another.', "encoding") from error
    except UnicodeError:
        return raw.rstrip(b"\0").decode("cp1252", "backslashreplace")
