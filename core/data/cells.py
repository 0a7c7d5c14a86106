"""Single cells: how they are shown, and when two of them are the same."""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable, Iterable

# A number only where the file itself stores one. Stored dates become ISO text, and a blank is "".
Cell = str | float

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", ".", "-", "–", "—"}
_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|UNCALCULATED)!)")
# East Asian keyboards write ASCII at twice its width.
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
_TO_PLAIN = _FULL_WIDTH | dict.fromkeys(map(ord, "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\u00ad"))
# A comma before three digits may stand between thousands, so "1,000" is left as it is written.
_PLAIN_NUMBER = re.compile(
    r"[-+−]?(\d{1,15}(\.\d*|,\d\d?|,\d{4,}|,\d{3}(?=e))?|0?[.,]\d+)(e[-+]?\d{1,2}|e[-+]0\d\d)?", re.ASCII
)
_UNTIDY = re.compile(r"[^!-<>-~]")  # spaces, = and all that is not ASCII
_WORD_BREAK = re.compile(r"[\W_]+|(?<=[a-z]{2})(?=[A-Z][a-z])")
# In place of the result of a formula that no spreadsheet program has worked out yet.
UNCALCULATED = "#UNCALCULATED!"
_WHOLE_WITH_DECIMALS = re.compile(r"(\d+)[.,]00?", re.ASCII)


def tidy(text: str) -> str:
    """Text without stray spaces, invisible marks, or the guards that keep it text in a spreadsheet."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_TO_PLAIN))
    if text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return " ".join(text.split())


def are_tidy(values: Iterable[object]) -> bool:
    """Whether all are texts that `tidy` would leave alone, which one search can tell of a million."""
    try:
        return not _UNTIDY.search("".join(values))  # type: ignore[arg-type]
    except TypeError:
        return False


def as_cell(value: object) -> Cell:
    """The cell for a value as a library gives it."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, bool):
        return "TRUE" if value else "FALSE"
    if isinstance(value, int):
        # A long identifier would lose digits as a float.
        return float(value) if abs(value) < 10**15 else str(value)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds")
    return "" if value is None else str(value)


def shown(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell + 0.0).removesuffix(".0")


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 5 and cell.lower() in _MISSING


def no_value(further: Iterable[object]) -> Callable[[Cell], bool]:
    """A test for the usual spellings of a missing value, and the user's own."""
    keys = set(map(match_key, further))
    return (lambda cell: is_missing(cell) or match_key(cell) in keys) if keys else is_missing


def is_spreadsheet_error(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def match_key(value: object) -> str:
    """Equal for names or values that differ only in letter case, spaces, or in how a number is spelled."""
    text = shown(as_cell(value)).casefold()
    digits = text.removesuffix("%").rstrip()
    if not _PLAIN_NUMBER.fullmatch(digits):
        return text
    number = float(digits.replace(",", ".").replace("−", "-"))
    return shown(number if digits == text else float(f"{number / 100:.15g}"))


def words_of(name: str) -> str:
    """A column's name as words in lower case: "Result_Unit" and "resultUnit" are "result unit"."""
    return " ".join(_WORD_BREAK.sub(" ", name).casefold().split())


def as_value(cell: Cell | int) -> Cell | int:
    """A cell as a study file would spell it."""
    whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15
    return int(cell) if whole else cell


def identifier(cell: Cell) -> str:
    """A patient's identifier. 7.0 is 7, but 007 is not, and neither is 1.10 the same as 1.1."""
    text = shown(cell)
    whole = _WHOLE_WITH_DECIMALS.fullmatch(text)
    return whole[1] if whole else text


def without_zeros(cell: Cell) -> str:
    """What is left of an identifier once a spreadsheet has taken it for a number."""
    text = shown(cell).lstrip("0")
    return text.rstrip("0") if text.count(".") == 1 and text.replace(".", "").isdecimal() else text


def quoted(cell: object) -> str:
    text = shown(as_cell(cell))
    return "a blank" if not text else f'"{text}"' if len(text) <= 60 else f'"{text[:57]}…"'


def listed(cells: Iterable[object], most: int = 6) -> str:
    """The first few distinct values, for a message."""
    distinct = list(dict.fromkeys(cells))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(map(quoted, distinct[:most])) + more
