"""A solved design, as plain values."""

from dataclasses import dataclass

from core.problems import Notice
from core.study.model import Futility, Method, Spending


@dataclass(frozen=True)
class Design:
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

    @property
    def looks(self) -> int:
        return len(self.events)

    @property
    def alternative(self) -> tuple[float, ...]:
        """Each subgroup's benefit under the design alternative."""
        return (self.effect,) + (0.0,) * (len(self.subgroups) - 1)
