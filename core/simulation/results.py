"""What simulations give, as plain values."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats
from core.design.design import Design
from core.displayed import Displayed
from core.problems import Notice
from core.study.methods import Method
from core.study.model import Study

# How one trial ended under one method. Estimates are benefits, and nan where there is none.
OUTCOME = np.dtype(
    [
        ("years", np.float64),
        ("naive", np.float64),
        ("se", np.float64),
        ("adjusted", np.float64),  # ±inf where it runs away
        ("patients", np.int32),
        ("samples", np.int32),
        ("events", np.int32),  # in all subgroups together
        ("looks", np.int8),
        ("selected", np.int16),  # a mask; −1 if the first look had no decision
        ("decision", np.int8),  # an index into DECISIONS
        ("failed", np.bool_),  # the primary method had no estimate at some look
        ("ran_out", np.bool_),  # the events of some look were never reached
        ("false_rejection", np.bool_),  # with non-binding futility ignored
        ("covered", np.bool_),  # by the adjusted interval
    ],
    align=True,
)

# The last axis of `Trials.path`.
Z, FUTILITY_BOUND, EFFICACY_BOUND, YEARS, PATH_SIZE = range(5)


@dataclass(frozen=True, eq=False)
class Trials:
    """One method's trials, a row each. Row i is trial number i + 1."""

    outcome: NDArray[Any]
    first_z: Floats  # [trial, subgroup]
    path: Floats  # [trial, look, place], for the selected population; nan after the stop

    @staticmethod
    def empty(count: int, design: Design) -> "Trials":
        first_z, path = np.empty((count, len(design.subgroups))), np.empty((count, design.looks, PATH_SIZE))
        return Trials(np.zeros(count, OUTCOME), first_z, path)

    def part(self, start: int, stop: int) -> "Trials":
        return Trials(self.outcome[start:stop], self.first_z[start:stop], self.path[start:stop])


@dataclass(frozen=True)
class Measured:
    """A share, mean or percentile over `count` trials, with its Monte Carlo standard error."""

    value: float | None
    se: float | None
    count: int

    def exceeds(self, limit: float) -> bool:
        """Whether a share lies more than three standard errors above a limit."""
        return self.value is not None and self.value > limit + 3 * math.sqrt(limit * (1 - limit) / self.count)


UNMEASURED = Measured(None, None, 0)


@dataclass(frozen=True)
class Accuracy:
    """Of the final estimate on its own scale, in the trials that stopped with a selection."""

    median_bias: Measured
    coverage: Measured


@dataclass(frozen=True)
class MethodSummary:
    selection: dict[str, Measured]
    reject_any: Measured
    fwer: Measured
    power: Measured  # given that the first subgroup alone is selected
    overall_power: Measured  # of rejecting in a population that does benefit
    stop_efficacy: tuple[Measured, ...]
    stop_futility: tuple[Measured, ...]
    failed_fits: Measured
    no_decision: Measured
    events_ran_out: Measured
    patients: Measured
    events: Measured
    visits_per_patient: Measured
    years: Measured
    naive: Accuracy | None  # None for a method whose target the scenario does not state
    adjusted: Accuracy | None
    # A result that an earlier version stored has none of these.
    false_claims: Measured = UNMEASURED  # of efficacy, where treatment does not lengthen survival
    true_claims: Measured = UNMEASURED  # where it does
    patients_90th: Measured = UNMEASURED
    true_nulls: tuple[str, ...] | None = None  # the populations that can be selected and have no benefit


@dataclass(frozen=True, repr=False)
class Simulation(Displayed):
    trials: int
    requested: int
    seed: int
    seconds: float
    designs: dict[Method, Design]
    methods: dict[Method, MethodSummary]
    notices: tuple[Notice, ...]

    @property
    def partial(self) -> bool:
        return self.trials < self.requested


@dataclass(frozen=True, eq=False, repr=False)
class Run(Displayed):
    """A simulation with the study that it ran and its single trials."""

    study: Study
    simulation: Simulation
    trials: dict[Method, Trials]


@dataclass(frozen=True)
class SubgroupCalibration:
    events_per_information: float
    se: float
    trials: int
    events: tuple[float, ...]
    information: tuple[float, ...]  # the mean at each number of events
    information_sd: tuple[float, ...]
    failed_fits: float


@dataclass(frozen=True)
class Calibration:
    method: Method
    subgroups: dict[str, SubgroupCalibration]
    notices: tuple[Notice, ...]

    @property
    def events_per_information(self) -> tuple[float, ...]:
        return tuple(found.events_per_information for found in self.subgroups.values())


@dataclass(frozen=True)
class SweepPoint:
    """Values by scenario key. "association.2" sets the second subgroup's alone."""

    values: dict[str, float]
    events: tuple[int, int] | None = None  # fixed events, in place of the study's design

    @property
    def label(self) -> str:
        return ", ".join(f"{key} = {value:g}" for key, value in self.values.items())


@dataclass(frozen=True)
class Sweep:
    points: tuple[SweepPoint, ...]
    recalibrated: bool
    results: tuple[Simulation, ...]  # for the first points; the last may be partial

    @property
    def partial(self) -> bool:
        return len(self.results) < len(self.points) or any(result.partial for result in self.results)

    @property
    def notices(self) -> tuple[Notice, ...]:
        found = [
            replace(notice, message=f"At {point.label}: {notice.message}")
            for point, result in zip(self.points, self.results, strict=False)
            for notice in result.notices
        ]
        if len(self.results) < len(self.points):
            message = f"Partial result: {len(self.results)} of {len(self.points)} points."
            found.insert(0, Notice("partial", message, prominent=True))
        return tuple(found)


@dataclass(frozen=True)
class StressWorld:
    benefit: bool  # whether treatment lengthens survival here, so that a trial should succeed
    simulation: Simulation


@dataclass(frozen=True, repr=False)
class Stress(Displayed):
    """A design's results in each world. The worlds fill in side by side, so all have `trials` trials."""

    trials: int
    requested: int
    seed: int
    seconds: float
    planned: Method  # of the study, which the answer is about
    effect: float  # the whole benefit in the worlds that have one, as a log hazard ratio
    worlds: dict[str, StressWorld]
    notices: tuple[Notice, ...]

    @property
    def partial(self) -> bool:
        return self.trials < self.requested

    @property
    def methods(self) -> tuple[Method, ...]:
        return tuple(next(iter(self.worlds.values())).simulation.methods)
