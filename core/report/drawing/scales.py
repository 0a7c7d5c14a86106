"""The range and the ticks of an axis. Positions on a log axis are decimal logarithms."""

import datetime
import math
from collections.abc import Iterator

import numpy as np

from core.arrays import Floats
from core.report.figure import (
    Axis,
    Band,
    ErrorBars,
    Figure,
    HeatMap,
    Line,
    Numbers,
    Points,
    Region,
    Rule,
    Text,
)
from core.report.numbers import percent, plain

Range = tuple[float, float]
Tick = tuple[float, str]


def positions(axis: Axis, values: Numbers | float) -> Floats:
    array = np.atleast_1d(np.asarray(values, dtype=float))
    if not axis.log:
        return array
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log10(array)


def ranges(figure: Figure) -> tuple[Range, Range]:
    extents = list(_extents(figure))
    padding = 0.0 if any(isinstance(mark, HeatMap) for mark in figure.marks) else 0.06
    return (
        _range(figure.x, [x for x, _ in extents], padding),
        _range(figure.y, [y for _, y in extents], padding),
    )


def ticks(axis: Axis, low: float, high: float, most: int) -> list[Tick]:
    """About `most` round positions with their labels."""
    if axis.ticks is not None:
        named = zip(positions(axis, list(axis.ticks)).tolist(), axis.ticks.values(), strict=True)
        return [(at, text) for at, text in named if low - 1e-9 <= at <= high + 1e-9]
    if axis.dates:
        return _dates(low, high, most)
    if not axis.log:
        return [(value, _written(value, axis.percent)) for value in _round_values(low, high, most)]
    values = _round_values(10**low, 10**high, most) if high - low < 0.7 else _decades(low, high, most)
    return [(math.log10(value), _written(value, axis.percent)) for value in values if value > 0]


def _written(value: float, as_percent: bool) -> str:
    return percent(value, None) if as_percent else plain(value, 8)


def _dates(low: float, high: float, most: int) -> list[Tick]:
    """The first days of evenly spaced months or years, or single days where too few months begin."""
    first, last = (
        datetime.date.fromordinal(min(max(day, 1), datetime.date.max.toordinal()))
        for day in (math.ceil(low), math.floor(high))
    )
    start, end = (12 * date.year + date.month - 1 for date in (first, last))
    if end - start < 2:
        apart = max(1, math.ceil((last - first).days / max(most // 2, 1)))
        days = range(first.toordinal(), last.toordinal() + 1, apart)
        return [(day, str(datetime.date.fromordinal(day))) for day in days]
    step = next((s for s in (1, 2, 3, 6, 12, 24, 60, 120, 600) if (end - start) / s <= max(most, 2)), 12_000)
    months = [datetime.date(m // 12, m % 12 + 1, 1) for m in range(start, end + 1) if m % step == 0]
    return [
        (day.toordinal(), f"{day:%Y}" if step >= 12 else f"{day:%Y-%m}") for day in months if day >= first
    ]


def _round_values(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / max(most, 2)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.78)
    return [i * step for i in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]


def _decades(low: float, high: float, most: int) -> list[float]:
    powers = range(math.floor(low), math.ceil(high) + 1)
    for factors in ((1, 1.5, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        values = [f * 10.0**p for p in powers for f in factors if low <= math.log10(f) + p <= high]
        if len(values) <= most + 1:
            break
    return values[:: max(1, math.ceil(len(values) / (most + 1)))]


def _extents(figure: Figure) -> Iterator[tuple[Numbers | float, Numbers | float]]:
    for mark in figure.marks:
        match mark:
            case Line() | Points() | Region() | Text() | HeatMap():
                yield mark.x, mark.y
            case Band():
                yield mark.x, np.append(mark.low, mark.high)
            case ErrorBars():
                ends = np.append(mark.low, mark.high)
                yield (ends, mark.at) if mark.horizontal else (mark.at, ends)
            case Rule():
                yield () if mark.x is None else mark.x, () if mark.y is None else mark.y


def _range(axis: Axis, parts: list[Numbers | float], padding: float) -> Range:
    given = [limit for limit in (axis.low, axis.high) if limit is not None]
    values = np.concatenate([positions(axis, part) for part in (*parts, given, list(axis.ticks or ()))])
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = padding * (high - low) if high - low > 1e-9 * max(abs(low), 1e-3) else max(0.5, 0.1 * abs(low))
    low = low - margin if axis.low is None else float(positions(axis, axis.low)[0])
    high = high + margin if axis.high is None else float(positions(axis, axis.high)[0])
    if not (math.isfinite(low) and math.isfinite(high)):
        return 0.0, 1.0
    if axis.log:
        low, high = max(low, -300.0), min(high, 300.0)
    return (low, high) if high > low else (low - 0.5, low + 0.5)
