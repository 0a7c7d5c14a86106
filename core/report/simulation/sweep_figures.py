"""The figures of a sweep: power, selection and error rate against one swept key at a time."""

from dataclasses import dataclass

from core.report.figure import SYMBOLS, Axis, ErrorBars, Figure, Line, Mark, Rule
from core.report.numbers import plain
from core.report.simulation.figures import INTERVALS, can_err, measure, series, share_axis, target_of
from core.report.simulation.labels import swept_label
from core.report.simulation.shares import intervals
from core.simulation.results import Sweep, SweepPoint
from core.study.methods import METHOD_NAMES
from core.study.presets import PAPER_KEYS, PAPER_SCENARIOS

_PAPER_BASE = dict(zip(PAPER_KEYS, PAPER_SCENARIOS[2][0], strict=True))
# The paper changes the covariance only because a slope variance of 0 leaves no other.
_PAPER_SWEPT = PAPER_KEYS[:3]


@dataclass(frozen=True)
class Slice:
    """The points that differ in `key` alone, as indices in the order of its values."""

    key: str
    points: tuple[int, ...]


def is_paper_sweep(sweep: Sweep) -> bool:
    return tuple(sweep.points[0].values) == PAPER_KEYS


def slices_of(sweep: Sweep) -> dict[str, list[Slice]]:
    """Each way to look at a sweep that has a result, by its name."""
    points, subgroups = sweep.points, _subgroups(sweep)
    if is_paper_sweep(sweep):
        around = {
            key: {other: _PAPER_BASE[other] for other in _PAPER_SWEPT if other != key} for key in _PAPER_SWEPT
        }
        return {"The paper's scenarios": [_slice(points, key, held) for key, held in around.items()]}
    views = {}
    # The last key changes from point to point, so its slices are the first to fill.
    for key in reversed(points[0].values):
        for point in points:
            held = {other: value for other, value in point.values.items() if other != key}
            at = "".join(
                f", at {swept_label(other, subgroups)} = {plain(value)}" for other, value in held.items()
            )
            if (name := f"Against {swept_label(key, subgroups)}{at}") not in views:
                views[name] = [_slice(points, key, held)]
    return {name: view for name, view in views.items() if len(view[0].points) > 1} or views


def slice_figures(sweep: Sweep, along: Slice) -> tuple[Figure, Figure, Figure]:
    first = _subgroups(sweep)[0]
    return (
        _figure(sweep, along, "power"),
        _figure(sweep, along, f"selection.{first}"),
        _figure(sweep, along, "fwer" if any(map(can_err, sweep.results)) else "overall_power"),
    )


def _figure(sweep: Sweep, along: Slice, key: str) -> Figure:
    first = sweep.results[0]
    planned = [sweep.points[i].values[along.key] for i in along.points]
    done = [i for i in along.points if i < len(sweep.results)]
    x = [sweep.points[i].values[along.key] for i in done]
    target = target_of(next(iter(first.designs.values())), key)
    marks: list[Mark] = [Rule(y=target[0], label=target[1])] if target else []
    shown = [target[0]] if target else []
    for method in first.methods:
        value, low, high = intervals(measure(sweep.results[i].methods[method], key)[1] for i in done)
        colour = series(method)
        shown += [*low, *high]
        marks += [
            ErrorBars(x, low, high, colour=colour, width=1.2),
            Line(x, value, colour=colour, symbol=SYMBOLS[colour], width=1.6, label=METHOD_NAMES[method]),
        ]
    margin = 0.07 * (planned[-1] - planned[0]) or 0.1 * abs(planned[0]) or 0.5
    return Figure(
        measure(next(iter(first.methods.values())), key)[0] + " alone" * key.startswith("selection"),
        Axis(swept_label(along.key, _subgroups(sweep)), low=planned[0] - margin, high=planned[-1] + margin),
        share_axis(key, shown),
        marks,
        description=f"{INTERVALS} Every point uses the same seed, so their errors are alike.",
    )


def _slice(points: tuple[SweepPoint, ...], key: str, held: dict[str, float]) -> Slice:
    on_it = (i for i, point in enumerate(points) if held.items() <= point.values.items())
    return Slice(key, tuple(sorted(on_it, key=lambda i: points[i].values[key])))


def _subgroups(sweep: Sweep) -> tuple[str, ...]:
    return next(iter(sweep.results[0].designs.values())).subgroups
