"""Reading typed numbers. A decimal comma is as good as a point, and what is ambiguous is refused."""

import math
import re
from collections.abc import Iterable

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}(\s\d{3})+")


class Unreadable(ValueError):
    """Text that is not a value. The message says how to write it."""


def read_number(text: str) -> float:
    text = _tidy(text)
    if text.count("/") == 1:
        above, below = (read_number(part) for part in text.split("/"))
        if below == 0 or not math.isfinite(above / below):
            raise Unreadable(f"“{text}” divides by zero.")
        return above / below
    if _THOUSANDS.fullmatch(text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise Unreadable(f"“{text}” could mean {whole} or {decimal}. Write one of those.")
    if text.endswith("%"):
        raise Unreadable("Write a share, not a percentage: 0.9 for 90%.")
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace(",", "."))):
        raise Unreadable(f"“{text}” is not a number. Write one such as 0.25." if text else "Enter a number.")
    return value


def read_integer(text: str) -> int:
    text = _tidy(text)
    digits = re.sub(r"\s", "", text) if _GROUPED.fullmatch(text) else text
    if not re.fullmatch(r"[-+]?[0-9]{1,18}", digits):
        raise Unreadable("Enter a whole number, without a point or a comma.")
    return int(digits)


def read_numbers(text: str, shares: bool = False) -> tuple[float, ...]:
    """A list, parted by semicolons, spaces or commas. Among `shares`, a lone "0,5" is one half."""
    text = _tidy(text)
    if not re.search(r"\d,\d{3}\.", text):
        # A comma next to a number that has a decimal point can only part the list.
        text = re.sub(r"(\.\d*),|,(?=[-+]?\d*\.)", r"\1, ", text)
    items = [item for item in re.split(r"\s*;\s*|,\s+|,$|\s+", text) if item]
    commas_are_decimal = ";" in text or shares or (len(items) > 1 and not re.search(r",\s", text))
    for item in items:
        if item.count(",") > 1:
            raise Unreadable("Put a space or a semicolon between the numbers.")
        if "," in item and not commas_are_decimal:
            one, two = item.replace(",", "."), item.replace(",", "; ")
            raise Unreadable(f"“{item}” could be one number or two. Write {one} or {two}.")
    return tuple(read_number(item) for item in items)


def write_number(value: float) -> str:
    return f"{value:.10g}"


def write_numbers(values: Iterable[float]) -> str:
    return "; ".join(write_number(value) for value in values)


def _tidy(text: str) -> str:
    return text.strip().replace("−", "-").replace("–", "-")
