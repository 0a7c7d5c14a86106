"""Forest plots, on the scale and with the sign of their method."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.monitoring.look import Interval
from core.report.figure import Axis, Colour, ErrorBars, Figure, Mark, Points, Rule, Symbol, Text
from core.report.sentences import GIVEN_LEVEL, effect_label
from core.study.methods import TRAITS, Method, benefit_sign, is_ratio

_WIDEST_LOG_RATIO = 5.0  # an interval beyond it runs off the plot, and its text gives the limits


@dataclass(frozen=True)
class ForestRow:
    name: str
    method: Method
    interval: Interval | None
    text: str
    colour: Colour
    symbol: Symbol
    strong: bool = False


def forest(title: str, rows: Sequence[ForestRow]) -> Figure:
    """A limit that is not estimable runs off the plot, on its side."""
    method = rows[0].method
    as_ratio = is_ratio(method)
    shown = np.exp if as_ratio else np.asarray
    values = np.array(
        [(i.estimate, i.lower, i.upper) if (i := row.interval) else (None,) * 3 for row in rows], dtype=float
    )
    known = np.append(values[np.isfinite(values)], 0.0)
    if as_ratio:
        known = known.clip(-_WIDEST_LOG_RATIO, _WIDEST_LOG_RATIO)
    margin = 0.08 * (np.ptp(known) or 1.0)
    low, high = known.min() - margin, known.max() + margin
    marks: list[Mark] = [Rule(x=float(shown(0.0)), dash="solid", opacity=0.4)]
    for at, (row, (estimate, lower, upper)) in enumerate(zip(rows, values, strict=True)):
        if not np.isnan([lower, upper]).all():
            ends = np.nan_to_num(lower, nan=-np.inf), np.nan_to_num(upper, nan=np.inf)
            left, right = shown(np.clip(ends, low - margin, high + margin))
            width = 2.2 if row.strong else 1.5
            marks.append(ErrorBars([at], [left], [right], horizontal=True, colour=row.colour, width=width))
        if low <= estimate <= high:
            size = 11 if row.strong else 8
            marks.append(
                Points([float(shown(estimate))], [at], colour=row.colour, symbol=row.symbol, size=size)
            )
        middle = float(shown((low + high) / 2 if np.isnan(estimate) else np.clip(estimate, low, high)))
        marks.append(
            Text(middle, at, row.text, side="above" if row.interval else "centre", strong=row.strong)
        )
    label = f"{effect_label(method)} (benefit is {'below' if benefit_sign(method) < 0 else 'above'} {int(as_ratio)})"
    names = [row.name for row in rows]
    if len({TRAITS[row.method].at_given_level for row in rows}) > 1:
        label = f"Hazard ratio (* {GIVEN_LEVEL})"
        names = [row.name + "*" * TRAITS[row.method].at_given_level for row in rows]
    return Figure(
        title,
        Axis(label, low=float(shown(low)), high=float(shown(high)), log=as_ratio),
        Axis(low=-0.75, high=len(rows) - 0.5, ticks=dict(enumerate(names)), reverse=True),
        marks,
        description="; ".join(f"{row.name}: {row.text}" for row in rows),
    )


def forest_height(figure: Figure) -> int:
    return 90 + 34 * len(figure.y.ticks or ())
