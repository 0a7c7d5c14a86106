"""A solved design, as plain values."""

from dataclasses import dataclass, field

from core.displayed import Displayed
from core.problems import Notice
from core.study.kinds import KINDS, KindTraits
from core.study.methods import Kind, Method
from core.study.model import Futility, Spending


@dataclass(frozen=True)
class Candidate:
    """A population that the guided design may select, and its own test as planned. Tuples run over the looks."""

    share: float  # of α
    events: tuple[int, ...]  # in this population; those of the first look are expected, not fixed
    spending_time: tuple[float, ...]
    efficacy: tuple[float | None, ...]
    alpha_spent: tuple[float, ...]


@dataclass(frozen=True, repr=False)
class Design(Displayed):
    """Tuples run over the looks unless they say otherwise. A bound that does not exist is None."""

    method: Method
    subgroups: tuple[str, ...]
    prevalence: tuple[float, ...]  # by subgroup
    alpha: float
    target_power: float
    effect: float  # δ, the benefit in the first subgroup: minus a log hazard ratio, or years of RMST
    threshold: float
    futility_rule: Futility
    alpha_spending: Spending
    beta_spending: Spending
    events_per_information: tuple[float, ...]  # by subgroup
    # The first look counts events in the first subgroup; later ones, in the selected population.
    events_exact: tuple[float, ...]
    events: tuple[int, ...]
    max_information: float
    information: dict[str, tuple[float, ...]]
    spending_time: tuple[float, ...]
    efficacy: tuple[float | None, ...]
    futility: tuple[float | None, ...]
    alpha_spent: tuple[float, ...]
    beta_spent: tuple[float, ...]
    power: float  # of rejecting, given that the first subgroup alone is selected
    power_assumed: bool  # the events were fixed with no m, so nothing shows that they are enough
    overall_power: float  # of rejecting in a population that holds the first subgroup
    selection: dict[str, float]  # under the design alternative
    expected_events: float  # under the design alternative, in all subgroups together
    origin: dict[str, str]  # by key: "given", "default", "derived", "calibrated", "implied" or "scenario"
    notices: tuple[Notice, ...] = ()
    kind: Kind = "threshold"
    allocation_ratio: float = 1.0
    nominal_alpha: float | None = None  # what the boundaries spend in place of `alpha`, to hold it
    # Only the guided design has these. Its boundaries and power above are the first subgroup's, were it
    # always selected; its `selection` is empty and `overall_power` nan, since only simulation gives them.
    candidates: dict[str, Candidate] = field(default_factory=dict)
    keep_if: dict[str, float] = field(default_factory=dict)  # by statistic, the Z that keeps a subgroup

    @property
    def looks(self) -> int:
        return len(self.events)

    @property
    def traits(self) -> KindTraits:
        return KINDS[self.kind]

    @property
    def boundary_alpha(self) -> float:
        """The α that the boundaries spend."""
        return self.nominal_alpha or self.alpha

    @property
    def alternative(self) -> tuple[float, ...]:
        """Each subgroup's benefit under the design alternative."""
        return (self.effect,) + (0.0,) * (len(self.subgroups) - 1)
