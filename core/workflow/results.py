"""The analysis of a trial so far, as plain values."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from core.design.design import Design
from core.displayed import Displayed
from core.estimation.estimate import Estimate
from core.monitoring.fallback import Attempt
from core.monitoring.look import ConditionalPower, Inference, LookResult
from core.problems import InputError, Notice
from core.study.methods import Method

if TYPE_CHECKING:
    from core.data.account import LookData
    from core.diagnostics.findings import Diagnostics


@dataclass(frozen=True)
class Evidence:
    """What stands beside a look's decision and has no say in it. Typed summaries bring little."""

    data: LookData | None
    methods: dict[Method, dict[str, Estimate]]  # side by side, by population
    plain: Estimate | None = None  # plain Cox in the selected population
    diagnostics: Diagnostics | None = None
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Undecided:
    """A look at which neither the planned method nor its fallback has an estimate."""

    number: int
    attempt: Attempt
    evidence: Evidence


@dataclass(frozen=True)
class Overrun:
    """The stopping look again, with events that were reported after it. The decision stands."""

    look: LookResult
    evidence: Evidence
    reverses: bool


@dataclass(frozen=True, repr=False)
class Analysis(Displayed):
    design: Design
    looks: tuple[LookResult, ...] = ()
    evidence: tuple[Evidence, ...] = ()  # one for each look
    overruns: tuple[Overrun, ...] = ()
    undecided: Undecided | None = None
    conditional_power: ConditionalPower | None = None
    inference: Inference | None = None
    further_notices: tuple[Notice, ...] = ()

    @property
    def notices(self) -> tuple[Notice, ...]:
        """Every warning once, the prominent ones first. Those about the data are the latest look's."""
        found = [*self.further_notices, *(notice for look in self.looks for notice in look.notices)]
        latest = list(self.evidence[-1:])
        if self.undecided:
            found[:0] = self.undecided.attempt.notices
            latest = [self.undecided.evidence]
        for evidence in (*latest, *(overrun.evidence for overrun in self.overruns[-1:])):
            found += evidence.notices
            found += evidence.diagnostics.notices if evidence.diagnostics else ()
            found += evidence.data.notices if evidence.data else ()
        found += self.inference.notices if self.inference else ()
        found += self.design.notices
        return tuple(sorted(dict.fromkeys(found), key=lambda notice: not notice.prominent))


class LookError(InputError):
    """A look cannot be taken. `partial` holds the analysis of the looks before it."""

    def __init__(self, error: InputError, partial: Analysis) -> None:
        super().__init__(error.message, error.key)
        self.partial = partial


@dataclass(frozen=True, repr=False)
class Fit(Displayed):
    """Estimates from all the data, with no looks, no fallback and no decision."""

    method: Method
    populations: dict[str, Estimate]
    notices: tuple[Notice, ...]
