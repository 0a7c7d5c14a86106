"""A project in memory, as plain values. Each change gives a new one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from core.design.design import Design
from core.monitoring.look import ConditionalPower, Inference, LookResult
from core.problems import Notice
from core.record.changes import look_changes, mapping_changes, plan_changes, scenario_changes
from core.record.log import Entry, chained
from core.record.stored_data import StoredData
from core.simulation.results import Simulation, Sweep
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
    """A simulation or a sweep, with the study that it ran. Single trials follow from the seed."""

    study: Study
    simulation: Simulation | None = None
    sweep: Sweep | None = None

    def is_stale(self, study: Study) -> bool:
        """Whether `study` has another plan or scenario. Another seed or number of trials does not count."""
        return bool(plan_changes(self.study, study)) or self.study.scenario != study.scenario


@dataclass(frozen=True)
class Project:
    study: Study  # it always agrees with the plan in force and the recorded looks
    draft: Study | None = None  # the study on screen, while that departs from them
    log: tuple[Entry, ...] = ()
    plans: tuple[Plan, ...] = ()
    looks: tuple[RecordedLook, ...] = ()
    copies: tuple[Copy, ...] = ()
    simulations: tuple[StoredSimulation, ...] = ()
    data: dict[str, StoredData] = field(default_factory=dict)
    # The plans and looks as first written. No release encodes them again, so their hashes hold for good.
    frozen: dict[str, bytes] = field(default_factory=dict, repr=False)

    @property
    def plan(self) -> Plan | None:
        """The plan in force, once one is locked."""
        return self.plans[-1] if self.plans else None

    @property
    def amendments(self) -> list[tuple[Plan, Entry]]:
        """Each with its entry in the log, which says who, when and why."""
        entries = [entry for entry in self.log if entry.action == "amended"]
        return list(zip(self.plans[1:], entries, strict=True))

    @property
    def first_unblinding(self) -> Entry | None:
        return next((entry for entry in self.log if entry.unblinded), None)

    @property
    def ended(self) -> bool:
        return any(look.look.overrun or not look.result.may_go_on for look in self.looks)

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The mark that every result carries after a change that the error rate rests on."""
        return tuple(unguarded_notice(plan) for plan in self.plans if plan.unguarded)

    def departures(self, study: Study) -> list[str]:
        """How a study departs from the plan in force and the recorded looks."""
        if self.plan is None:
            return []
        return plan_changes(self.plan.study, study) + self.look_departures(study)

    def look_departures(self, study: Study) -> list[str]:
        given = dict(enumerate(study.looks or (Look(),), 1))
        return [
            change
            for old in self.looks
            for change in look_changes(old.number, old.look, given.get(old.number))
        ]

    def overrides(self, study: Study) -> list[str]:
        """Every way in which a study differs from that of a locked project."""
        if self.plan is None or study == self.study:
            return []
        changes, count, old = self.departures(study), len(self.looks), self.study.looks or (Look(),)
        for number, look in enumerate(study.looks[count:], count + 1):
            added = number > len(old)
            changes += [f"look {number} added"] if added else look_changes(number, old[number - 1], look)
        changes += mapping_changes(self.study, study) + scenario_changes(self.study, study)
        return changes or ["other settings"]

    def reverted(self, study: Study) -> Study:
        """A study with the plan in force and the recorded looks put back."""
        if self.plan is None:
            return study
        if self.look_departures(study):
            count = len(self.looks)
            study = replace(study, looks=(*self.study.looks[:count], *study.looks[count:]))
        return replace(study, design=self.plan.study.design, analysis=self.plan.study.analysis)

    def with_study(self, study: Study) -> "Project":
        return replace(self, study=self.reverted(study), draft=study if self.departures(study) else None)

    def with_entry(self, entry: Entry) -> "Project":
        """With one more entry in the log, unless the same thing has been shown before."""
        if entry.subject and any(old.subject == entry.subject for old in self.log):
            return self
        return replace(self, log=chained(self.log, entry))


def unguarded_notice(plan: Plan) -> Notice:
    cause = (
        f"amendment {plan.number - 1} changed" if plan.number > 1 else "the plan was locked with changes to"
    )
    earlier = " Looks recorded before it stand." if plan.after_looks else ""
    message = (
        f"Type I error not guaranteed from look {plan.after_looks + 1} on: after unblinded results had been "
        f"seen, {cause} the {', '.join(plan.unguarded)}.{earlier}"
    )
    return Notice("type-i-error-not-guaranteed", message, prominent=True)


def new_project(study: Study, log: Sequence[Entry] = ()) -> Project:
    """`log` holds what was shown of the study before it became a project."""
    return Project(study, log=chained(log, Entry("created", "Created the project.")))
