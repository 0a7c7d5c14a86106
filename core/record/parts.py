"""What a project holds beside its study and its log, as plain values."""

from dataclasses import dataclass

from core.design.design import Design
from core.monitoring.look import ConditionalPower, Inference, LookResult
from core.record.changes import plan_changes
from core.simulation.results import Simulation, Stress, Sweep
from core.study.model import Look, Study


@dataclass(frozen=True)
class Plan:
    """The plan as it was locked, or as an amendment left it."""

    number: int  # 1 is the locked plan, and 2 its first amendment
    study: Study  # its design, analysis and scenario only, with the calibrated m written in
    design: Design
    after_looks: int  # how many looks had been recorded
    changes: tuple[str, ...]
    after_unblinding: bool
    unguarded: tuple[str, ...]  # what it changed after unblinding that the error rate rests on


@dataclass(frozen=True)
class RecordedLook:
    number: int  # its place among the study's looks, from 1; over-run counts too
    plan: int  # the number of the plan then in force
    study: Study  # the mapping and this one look, with bare file names
    data: str | None  # a key of `Project.data`; None for typed summaries
    result: LookResult  # for over-run, the stopping look again
    conditional_power: ConditionalPower | None
    inference: Inference | None

    @property
    def look(self) -> Look:
        return self.study.looks[0]


@dataclass(frozen=True)
class Copy:
    """Data that are not recorded, kept for a machine that lacks their files."""

    request: Study  # the subgroups, the mapping, and one look with at most a cutoff
    data: str


@dataclass(frozen=True)
class StoredSimulation:
    """A simulation, a sweep or a stress test, with the study that it ran. Single trials follow from the seed."""

    study: Study
    simulation: Simulation | None = None
    sweep: Sweep | None = None
    stress: Stress | None = None

    @property
    def kind(self) -> str:
        return "stress" if self.stress else "sweep" if self.sweep else "simulation"

    def is_stale(self, study: Study) -> bool:
        """Whether `study` has another plan or scenario. Another seed or number of trials does not count."""
        return bool(plan_changes(self.study, study)) or self.study.scenario != study.scenario


@dataclass(frozen=True)
class Pin:
    """A design that the user set aside, to compare others with."""

    name: str
    study: Study
    design: Design
