"""Whether a look's data continue those of the look before, and whether what differs could turn a decision."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from core.data.cohort import Cohort
from core.design.design import Design
from core.estimation.estimate import with_unions
from core.estimation.fit import fit_cohort
from core.monitoring.look import LookResult
from core.problems import Notice
from core.study.methods import PLAIN_COX
from core.study.model import AnalysisPlan
from core.words import counted, listed
from core.workflow.continuity_patients import Difference, differences, retold
from core.workflow.results import Analysis

DISAGREE, CLEANED = "looks-disagree", "looks-differ"

# Cleaning touches a few patients. More than this share of them, and this many, is another matter.
_MOST_SHARE, _FEWEST = 0.05, 3
# A move of Z by this much is never cleaning, however far the boundaries are.
_MOST_SHIFT = 0.5


@dataclass(frozen=True)
class Continuity:
    """Look `number` against the last look before it that had patient data."""

    number: int
    earlier: int
    compared: int  # the earlier look's patients, in the subgroups that are still followed
    differences: tuple[Difference, ...]
    doubts: tuple[str, ...]  # why this is more than cleaning; none, if it is not

    @property
    def notices(self) -> tuple[Notice, ...]:
        if not self.differences:
            return ()
        found = listed(
            f"{counted(len(one.patients), 'patient')} {one.kind.words}" for one in self.differences
        )
        start = f"Of the {counted(self.compared, 'patient')} of look {self.earlier}, look {self.number} has {found}."
        if not self.doubts:
            return (Notice(CLEANED, f"{start} That is within ordinary cleaning."),)
        message = (
            f"Look {self.number} contradicts look {self.earlier}. {start} {' '.join(self.doubts)} Check that "
            "these are the right files, coded in the same way, before you rely on this result."
        )
        return (Notice(DISAGREE, message, prominent=True),)


def compare_looks(
    before: Cohort, after: Cohort, earlier: int, number: int, followed: Sequence[str] | None = None
) -> Continuity:
    """From the patients alone. A subgroup that is not `followed` may be left out of the later data."""
    wanted = [j for j, name in enumerate(before.subgroups) if followed is None or name in followed]
    found = differences(before, after, wanted)
    inside = np.isin(before.subgroup, wanted)
    patients, events = int(inside.sum()), int(before.event[inside].sum())
    return Continuity(number, earlier, patients, found, tuple(_doubts(found, patients, events)))


def continuity_of(analysis: Analysis) -> list[Continuity]:
    """For each look with patient data that has such a look before it. Over-runs count as looks."""
    results: list[LookResult | None] = [*analysis.looks, *(overrun.look for overrun in analysis.overruns)]
    evidence = [*analysis.evidence, *(overrun.evidence for overrun in analysis.overruns)]
    if analysis.undecided:
        results, evidence = [*results, None], [*evidence, analysis.undecided.evidence]
    cohorts = [(k, found.data.cohort) for k, found in enumerate(evidence) if found.data]
    followed = (analysis.looks[0].kept if analysis.looks else ()) or None
    compared = []
    for (j, before), (k, after) in pairwise(cohorts):
        found, then = compare_looks(before, after, j + 1, k + 1, followed), results[j]
        if found.differences and not found.doubts and then:
            found = replace(found, doubts=tuple(_turns(before, after, analysis.design, then, results[k])))
        compared.append(found)
    return compared


def continuity_notices(analysis: Analysis) -> tuple[Notice, ...]:
    """A contradiction stays in view at every later look; a note on cleaning, only at its own."""
    compared = continuity_of(analysis)
    return tuple(notice for one in compared if one.doubts or one is compared[-1] for notice in one.notices)


def _doubts(found: Sequence[Difference], patients: int, events: int) -> Iterator[str]:
    if any(one.kind.never_cleaning for one in found):
        yield "A patient's arm is fixed at randomisation."
    touched = {name for one in found for name in one.beyond_a_month}
    of_events = {name for one in found if one.kind.of_events for name in one.beyond_a_month}
    for names, among, noun in ((touched, patients, "patients"), (of_events, events, "events")):
        if len(names) >= _FEWEST and len(names) > _MOST_SHARE * among:
            yield f"That touches {len(names) / among:.0%} of the {noun}, which is more than cleaning does."
            return


def _turns(
    before: Cohort, after: Cohort, design: Design, then: LookResult, now: LookResult | None
) -> Iterator[str]:
    """Judged by how far the plain Cox Z of the earlier look moves when the later data retell it."""
    old, new = (_plain_z(cohort, design, then.kept) for cohort in (before, retold(before, after)))
    shifts = {name: new[name] - old[name] for name in old.keys() & new.keys()}
    shift = shifts.get(then.selected, 0.0)
    selecting = [
        (found.z, shifts[name])
        for name, found in then.populations.items()
        if then.number == 1 and name in design.subgroups and name in shifts
    ]
    if abs(shift) >= _MOST_SHIFT:
        yield f"That moves the earlier look's Z by about {abs(shift):.2f}."
    elif any(_crosses(z, move, design.keep_if.get(then.method, design.threshold)) for z, move in selecting):
        yield "That could have turned the selection."
    elif _crosses(then.z, shift, then.futility, then.efficacy):
        yield f"That moves the earlier look's Z by about {abs(shift):.2f}, which could have turned its decision."
    elif now and now.z is not None:
        # The same change of the score weighs less among more events.
        carried = shift * math.sqrt(min(_events(then) / max(_events(now), 1), 1))
        if _crosses(now.z, -carried, now.futility, now.efficacy):
            yield f"That moves this look's Z by about {abs(carried):.2f}, which could turn its decision."


def _plain_z(cohort: Cohort, design: Design, subgroups: Sequence[str]) -> dict[str, float]:
    fits = fit_cohort(cohort, PLAIN_COX, AnalysisPlan(method=PLAIN_COX), subgroups)
    unions = with_unions(fits, design.subgroups, design.prevalence)
    return {name: found.z for name, found in unions.items() if found.z is not None}


def _events(look: LookResult) -> int:
    return sum(look.populations[name].events for name in look.kept if name in look.populations)


def _crosses(z: float | None, shift: float, *bounds: float | None) -> bool:
    return z is not None and any((z > bound) != (z + shift > bound) for bound in bounds if bound is not None)
