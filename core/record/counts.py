"""A look's events with both arms together, from which its cutoff and "final" can be settled blind."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.data.account import LookData
from core.design.design import Design
from core.monitoring.look import LookResult
from core.problems import InputError
from core.study.model import Look
from core.study.populations import population_words
from core.words import counted


@dataclass(frozen=True)
class LookCounts:
    number: int
    by_subgroup: dict[str, int]
    population: str | None  # the one whose events the plan counts; None while the selection is not known
    events: int | None
    planned: int | None
    last: bool  # the last planned look, or one that is marked as final

    @property
    def sentence(self) -> str:
        if self.population is None or self.events is None or not self.planned:
            return f"Look {self.number} has {counted(sum(self.by_subgroup.values()), 'event')} in all."
        where = population_words(self.population)
        return (
            f"Look {self.number} has {counted(self.events, 'event')} in {where}, "
            f"{self.events / self.planned:.0%} of the {self.planned:,} planned."
            + " It would be the last look."
            * self.last
        )


class Hidden(InputError):
    """No fault: a result that waits until the user asks for it."""

    def __init__(self, counts: LookCounts) -> None:
        super().__init__(
            f"{counts.sentence} Its result is hidden until you choose “Show look {counts.number}”. Settle its "
            "cutoff, and whether it is final, first: once the result has been seen, they are fixed.",
            f"looks.{counts.number}.hidden",
        )
        self.counts = counts


def counts_of(
    design: Design, earlier: Sequence[LookResult], number: int, look: Look, data: LookData | None
) -> LookCounts:
    """`earlier` are the looks whose results are known."""
    if data:
        cohort = data.cohort
        events = {
            name: int(cohort.event[cohort.subgroup == j].sum()) for j, name in enumerate(cohort.subgroups)
        }
    else:
        events = {name: summary.events or 0 for name, summary in look.summary.items()}
    by_subgroup = {name: events[name] for name in design.subgroups if name in events}
    if look.overrun or number > design.looks or (number > 1 and not (earlier and earlier[0].kept)):
        return LookCounts(number, by_subgroup, None, None, None, look.final)
    population = earlier[0].selected if number > 1 else design.subgroups[0]
    total = sum(by_subgroup.get(name, 0) for name in (earlier[0].kept if number > 1 else (population,)))
    last = look.final or number == design.looks
    return LookCounts(number, by_subgroup, population, total, design.events[number - 1], last)
