"""Numbers such as 999 or −9, which some systems write where a value is missing."""

import math

import numpy as np

from core.arrays import Floats
from core.data.cells import listed
from core.data.remedy import as_missing
from core.data.rows import Rows

_DIGITS = [float(digit * count) for digit in "789" for count in range(2, 13)]
_DIGITS += [98.0, 998.0, 9998.0, 997.0, 555.0, 5555.0, 666.0, 6666.0]
_CODES = np.array([*_DIGITS, 99.9, 99.99, 999.9, 999.99, 9999.9, 9999.99, 9.0])
_CODES = np.r_[_CODES, -_CODES, -1.0, -7.0, -8.0]
_LONG_NINES = {float("9" * count) for count in range(3, 13)}
_CHANCE = 0.002
_FEWEST_OTHERS = 10
_FAR = 10


def stand_ins(values: Floats, only_outside: bool) -> list[float]:
    """The codes that occur more often than the values round them explain. NaN is ignored."""
    values = values[~np.isnan(values)]
    codes = np.unique(values[np.isin(values, _CODES)]).tolist()
    found = [code for code in codes if _stands_out(code, values, only_outside)]
    return sorted({*found, *_lone_top(values)})


def coded_times(written: Floats) -> list[float]:
    """A short code such as −9 is as likely a day of screening."""
    return [code for code in stand_ins(written, only_outside=True) if abs(code) >= 99]


def _lone_top(values: Floats) -> list[float]:
    """Any number can be a code, if it recurs far above all the others."""
    top = values.max(initial=0)
    others = values[values < top]
    lone = len(values) - len(others) >= 3 and 0 < _FAR * others.max(initial=0) < top
    return [float(top)] if lone and len(np.unique(others)) >= _FEWEST_OTHERS else []


def _stands_out(code: float, values: Floats, only_outside: bool) -> bool:
    others = values[values != code]
    usual = others[~np.isin(others, _CODES) | (np.abs(others) < 10)]
    if len(usual) < _FEWEST_OTHERS:
        return False
    low, high, count = usual.min(), usual.max(), len(values) - len(others)
    if code < 0 <= low:
        return True
    # A short code is an ordinary number too, such as the square root of 81 or the logarithm of a limit.
    gap = max((high - low) / 2, 1) if abs(code) < 99 else 0
    if low - gap <= code <= high + gap:
        near = others[np.abs(others - code) <= abs(code) / 2]
        commonest = np.unique(near, return_counts=True)[1].max(initial=1)
        # Among other values it must be the commonest there, or else a long run of nines.
        if only_outside or abs(code) < 99 or (count <= commonest and abs(code) not in _LONG_NINES):
            return False
    expected = _expected(code, others)
    return not expected or count * math.log(expected) - math.lgamma(count + 1) < math.log(_CHANCE)


def warn_of_stand_ins(rows: Rows, values: Floats, name: str | None, only_outside: bool) -> None:
    codes = stand_ins(values, only_outside)
    message = (
        f"{{rows}} with {listed(codes)}"
        + (f' in "{name}"' if name else "")
        + ", which looks like a code for "
        f"a missing value but was used as a number. If it is a code, list it in {rows.key}.missing."
    )
    rows.warn(
        np.isin(values, codes), "missing-value-code", message, "missing", [as_missing(rows.source, codes)]
    )


def _expected(code: float, others: Floats) -> float:
    """How many values would equal the code by chance, at the density and the rounding of its neighbours."""
    distance = np.abs(others - code)
    near = others[distance <= max(abs(code) / 2, 2)]
    if not len(near):
        return 0.0
    steps = (10.0**-decimals for decimals in range(7))
    step = next((s for s in steps if np.isclose(near / s, np.round(near / s), 0, 1e-6).mean() > 0.8), 1e-7)
    widths = (2 * step, abs(code) / 10, max(abs(code) / 2, 2))
    return max(float((distance <= width).sum()) * step / (2 * max(width, step)) for width in widths)
