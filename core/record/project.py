"""A project in memory, as plain values. Each change gives a new one."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from core.problems import Notice
from core.record.analysed import Change, analysed_changes, as_fixed, is_settled
from core.record.changes import look_changes, mapping_changes, plan_changes, scenario_changes
from core.record.course import Course, course_of
from core.record.log import SIGHTINGS, Entry, chained
from core.record.parts import Copy, Pin, Plan, RecordedLook, StoredSimulation
from core.record.standing import marks, standing_notices
from core.record.stored_data import StoredData
from core.study.model import Look, Study

__all__ = ["Copy", "Pin", "Plan", "Project", "RecordedLook", "StoredSimulation", "new_project"]


@dataclass(frozen=True)
class Project:
    study: Study  # it always agrees with the plan in force and the recorded looks
    draft: Study | None = None  # the study on screen, while that departs from the record
    log: tuple[Entry, ...] = ()
    plans: tuple[Plan, ...] = ()
    looks: tuple[RecordedLook, ...] = ()
    withdrawn: tuple[RecordedLook, ...] = ()  # in the order of their withdrawal
    copies: tuple[Copy, ...] = ()
    simulations: tuple[StoredSimulation, ...] = ()
    pins: tuple[Pin, ...] = ()
    inherited: dict[str, str] = field(default_factory=dict)  # what was fixed while its format was 1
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

    @cached_property
    def course(self) -> Course:
        return course_of(self.log)

    @cached_property
    def fixed(self) -> dict[str, str]:
        """What is analysed, as far as it is fixed. Seeing a result fixes only what was still free."""
        fixed = self.inherited
        for entry in self.log:
            if entry.fixes:
                fixed = entry.fixes | fixed if entry.action in SIGHTINGS else fixed | entry.fixes
        return fixed

    @property
    def ended(self) -> bool:
        return self.course.stop is not None or any(
            look.look.overrun or not (look.result.may_go_on or look.number in self.course.overruled)
            for look in self.looks
        )

    @property
    def may_record(self) -> bool:
        """Once the committee has stopped the trial, only a look that it had seen by then can be recorded."""
        stop = self.course.stop
        return bool(self.plans) and (
            not stop or is_settled(self.as_of(stop.number).fixed, len(self.looks) + 1)
        )

    @property
    def marks(self) -> tuple[Notice, ...]:
        """One for each step after which the type I error is not guaranteed."""
        return marks(self.log, self.plans)

    @property
    def notices(self) -> tuple[Notice, ...]:
        """What every result must carry: the marks, and what the committee and withdrawals have done."""
        return (*self.marks, *standing_notices(self.course, self.looks, self.withdrawn))

    def departures(self, study: Study) -> list[str]:
        """How a study departs from the plan in force, the recorded looks and what is analysed."""
        return self.contradictions(study) + list(map(str, self.analysed_departures(study)))

    def contradictions(self, study: Study) -> list[str]:
        """How a study departs from the plan in force and the recorded looks."""
        return plan_changes(self.plan.study, study) + self.look_departures(study) if self.plan else []

    def look_departures(self, study: Study) -> list[str]:
        given = dict(enumerate(study.looks or (Look(),), 1))
        return [
            change
            for old in self.looks
            for change in look_changes(old.number, old.look, given.get(old.number))
        ]

    def analysed_departures(self, study: Study) -> list[Change]:
        return analysed_changes(self.fixed, study, len(self.looks)) if self.plan else []

    def overrides(self, study: Study) -> list[str]:
        """Every way in which a study differs from that of a locked project."""
        if self.plan is None or study == self.study:
            return self.departures(study)
        changes, count, old = self.contradictions(study), len(self.looks), self.study.looks or (Look(),)
        for number, look in enumerate(study.looks[count:], count + 1):
            added = number > len(old)
            changes += [f"look {number} added"] if added else look_changes(number, old[number - 1], look)
        told = [change for change in self.analysed_departures(study) if not change.key.startswith("looks")]
        untold = (
            key
            for key in mapping_changes(self.study, study)
            if not any(f"{change.key}.".startswith(f"{key}.") for change in told)
        )
        return [*changes, *map(str, told), *untold, *scenario_changes(self.study, study)] or [
            "other settings"
        ]

    def reverted(self, study: Study) -> Study:
        """A study with the plan in force, the recorded looks and what is analysed put back."""
        if self.plan is None:
            return study
        count = len(self.looks)
        if self.look_departures(study):
            study = replace(study, looks=(*self.study.looks[:count], *study.looks[count:]))
        study = as_fixed(self.fixed, study, self.study, count)
        return replace(study, design=self.plan.study.design, analysis=self.plan.study.analysis)

    def as_of(self, count: int) -> "Project":
        """The record when the log had this many entries. The study is left as it is."""
        plans, looks, withdrawn = list(self.plans), list(self.looks), list(self.withdrawn)
        for entry in reversed(self.log[count:]):
            if entry.action in ("locked", "amended"):
                plans.pop()
            elif entry.action == "recorded":
                looks.pop()
            elif entry.action == "withdrawn":
                looks.append(withdrawn.pop())
        return replace(
            self, log=self.log[:count], plans=tuple(plans), looks=tuple(looks), withdrawn=tuple(withdrawn)
        )

    def with_study(self, study: Study) -> "Project":
        return replace(self, study=self.reverted(study), draft=study if self.departures(study) else None)

    def with_simulation(self, new: StoredSimulation) -> "Project":
        """In place of the last result of the same kind."""
        return replace(self, simulations=(*(old for old in self.simulations if old.kind != new.kind), new))

    def with_entry(self, entry: Entry) -> "Project":
        """With one more entry in the log, unless the same thing has been shown before."""
        if entry.subject and any(old.subject == entry.subject for old in self.log):
            return self
        return replace(self, log=chained(self.log, entry))


def new_project(study: Study, log: Sequence[Entry] = ()) -> Project:
    """`log` holds what was shown of the study before it became a project."""
    return Project(study, log=chained(log, Entry("created", "Created the project.")))
