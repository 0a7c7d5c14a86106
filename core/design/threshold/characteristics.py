"""Exact operating characteristics of a design for any true effects, by integration.

An effect is a benefit: minus a log hazard ratio, or years of RMST.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.design.design import Design
from core.design.ledger import NON_BINDING, Ledger, Rules, planned_ledger, rules_of
from core.design.threshold.outcomes import REJECTS, power_given_first, stops_by_selection
from core.problems import InputError, Progress, no_progress
from core.study.populations import NONE, is_null, members, populations


@dataclass(frozen=True)
class Characteristics:
    benefit: tuple[float, ...]
    selection: dict[str, float]
    rejection: dict[str, float]  # of selecting that population and rejecting in it
    reject_any: float
    overall_power: float  # of rejecting in a population that does benefit
    fwer: float  # of rejecting in one that does not; non-binding futility is ignored for this alone
    power: float  # of rejecting, given that the first subgroup alone is selected
    stop_efficacy: tuple[float, ...]
    stop_futility: tuple[float, ...]
    expected_events: float  # in all subgroups together


@dataclass(frozen=True, eq=False)
class ErrorPlane:
    """The family-wise error over two subgroups' benefits; any others have none."""

    subgroups: tuple[str, str]
    benefit: Floats  # the grid of both axes
    fwer: Floats  # [first subgroup's, second subgroup's]
    highest: float
    highest_at: tuple[float, float]


def characteristics(design: Design, benefit: Sequence[float]) -> Characteristics:
    if len(benefit) != len(design.subgroups) or not np.all(np.abs(benefit) <= 100):
        raise InputError(
            f"Give a true effect from −100 to 100 for each of the {len(design.subgroups)} subgroups."
        )
    rules, ledger, effects = rules_of(design), planned_ledger(design), np.array(benefit, dtype=np.float64)
    masks = populations(design.subgroups)
    stops = stops_by_selection(rules, ledger, effects, True, masks.values())
    rejection = {name: float(stops[mask, :, REJECTS].sum()) for name, mask in masks.items()}
    stop_efficacy, stop_futility = stops.sum(axis=0).T.tolist()
    return Characteristics(
        benefit=tuple(benefit),
        selection={name: float(stops[mask].sum()) for name, mask in (masks | {NONE: 0}).items()},
        rejection=rejection,
        reject_any=sum(rejection.values()),
        overall_power=sum(
            rejection[name] for name, mask in masks.items() if not is_null(design.prevalence, benefit, mask)
        ),
        fwer=_family_wise_error(rules, ledger, effects),
        power=power_given_first(rules, ledger, benefit[0]),
        stop_efficacy=tuple(stop_efficacy),
        stop_futility=tuple(stop_futility),
        expected_events=_expected_events(design, stops),
    )


def power_curve(design: Design, points: int = 31) -> list[Characteristics]:
    """From no benefit to twice the design's, in the first subgroup alone."""
    return [
        characteristics(design, scale * np.array(design.alternative)) for scale in np.linspace(0, 2, points)
    ]


def error_plane(
    design: Design, pair: tuple[int, int] = (0, 1), points: int = 41, progress: Progress = no_progress
) -> ErrorPlane:
    """On a grid from harm to benefit of twice the design's effect.

    The error is highest where a null hypothesis only just holds. An odd number of points puts the
    subgroups' own such lines on the grid; that of their union is searched as well.
    """
    rules, ledger = rules_of(design), planned_ledger(design)
    grid = 2 * design.effect * (np.arange(points) - points // 2) / (points // 2)

    def error(first: float, second: float) -> float:
        benefit = np.zeros(len(design.subgroups))
        benefit[list(pair)] = first, second
        return _family_wise_error(rules, ledger, benefit)

    plane = np.empty((points, points))
    for row, first in enumerate(grid):
        progress(row / points, "Integrating the error rate")
        plane[row] = [error(first, second) for second in grid]
    row, column = divmod(int(plane.argmax()), points)
    found = {(float(grid[row]), float(grid[column])): float(plane.max())}
    shares = [design.prevalence[j] for j in pair]
    for along in grid.tolist():
        at = (along * shares[1] / max(shares), -along * shares[0] / max(shares))
        found[at] = error(*at)
    highest_at = max(found, key=found.__getitem__)
    names = (design.subgroups[pair[0]], design.subgroups[pair[1]])
    return ErrorPlane(names, grid, plane, found[highest_at], highest_at)


def _family_wise_error(rules: Rules, ledger: Ledger, benefit: Floats) -> float:
    nulls = [mask for mask in range(1, 2 ** len(benefit)) if is_null(rules.prevalence, benefit, mask)]
    stops = stops_by_selection(rules, ledger, benefit, rules.futility != NON_BINDING, nulls)
    return float(stops[:, :, REJECTS].sum())


def _expected_events(design: Design, stops: Floats) -> float:
    at_first = design.events_exact[0] / design.prevalence[0]
    expected = at_first
    for mask in range(1, len(stops)):
        already = at_first * sum(design.prevalence[j] for j in members(mask))
        expected += stops[mask, 1:].sum(axis=1) @ (np.array(design.events_exact[1:]) - already)
    return float(expected)
