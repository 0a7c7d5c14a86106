"""The study as frozen dataclasses. Field names are the keys of the study file (docs/study-file.md).

Every field has a default, so that a study which is only half entered can be saved. A study that exists
has the right type in every key; core/study/plan.py checks that the keys make a plan together.
"""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar, Literal

from core.study.mapping import PatientsSource, SamplesSource
from core.study.methods import Kind, Method, deciding_methods
from core.study.scenario import Scenario, SimulationSettings
from core.study.section import PATH, PerSubgroup, Section

FORMAT = 1


Family = Literal["power", "obrien-fleming", "pocock", "hwang-shih-decani", "custom"]
Futility = Literal["binding", "non-binding", "none"]


@dataclass(frozen=True)
class Spending(Section, key="spending"):
    family: Family = "power"
    parameter: float | None = None
    cumulative: tuple[float, ...] | None = None

    shorthand: ClassVar[str] = "family"

    @property
    def power(self) -> float | None:
        """The parameter, with the power family's default filled in."""
        return 2.0 if self.family == "power" and self.parameter is None else self.parameter


@dataclass(frozen=True)
class DesignInputs(Section, key="design"):
    subgroups: tuple[str, ...] = ("S1", "S2")
    prevalence: tuple[float, ...] | None = None
    alpha: float = 0.025
    power: float = 0.9
    selection_probability: float = 0.6
    threshold: float | None = None
    log_hazard_ratio: float | None = None
    hazard_ratio: float | None = None
    rmst_difference: float | None = None
    events_per_information: PerSubgroup | None = None
    events: tuple[int, ...] | None = None
    futility: Futility = "binding"
    alpha_spending: Spending = Spending()
    beta_spending: Spending = Spending()
    timing: tuple[float, ...] = ()
    kind: Kind = "threshold"
    allocation_ratio: float = 1.0
    nominal_alpha: float | None = None  # what the boundaries spend, where simulation shows that α is too much
    alpha_shares: dict[str, float] = field(default_factory=dict)
    keep_if: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class AnalysisPlan(Section, key="analysis"):
    method: Method = "conditional-score"
    fallback: Method | Literal["none"] | None = None
    ties: Literal["breslow", "efron"] = "breslow"
    horizon: float = 5.0
    knots: tuple[float, ...] = (1.0,)
    trajectory: Literal["line", "response"] = "line"
    response_weeks: float = 8.0
    below_limit: Literal["substitute", "censored"] = "substitute"
    strata: tuple[str, ...] = ()
    covariates: tuple[str, ...] = ()
    baseline_biomarker: bool | None = None  # unless it is given, true where there are samples
    baseline_days: float = 0.0
    response_window: tuple[float, ...] = (4.0, 13.0)
    better: Literal["lower", "higher"] = "lower"


@dataclass(frozen=True)
class Summary(Section, key="summary"):
    estimate: float | None = None
    se: float | None = None
    events: int | None = None
    response_z: float | None = None


@dataclass(frozen=True)
class Look(Section, key="looks"):
    cutoff: datetime.date | None = None
    patients: str | None = field(default=None, metadata=PATH)
    samples: str | None = field(default=None, metadata=PATH)
    summary: dict[str, Summary] = field(default_factory=dict)
    method: Method | None = None  # the method behind typed summaries, where it was the fallback
    final: bool = False
    overrun: bool = False
    keep: tuple[str, ...] | None = None  # the committee's own selection
    reason: str = ""


# Where a study names no method, its kind of design chooses one.
_UNSTATED = AnalysisPlan()


@dataclass(frozen=True)
class Study(Section):
    title: str = ""
    design: DesignInputs = DesignInputs()
    analysis: AnalysisPlan = _UNSTATED
    patients: PatientsSource | None = None
    samples: SamplesSource | None = None
    looks: tuple[Look, ...] = ()
    scenario: Scenario | None = None
    simulation: SimulationSettings = field(default_factory=SimulationSettings)

    def __post_init__(self) -> None:
        given = self.analysis
        super().__post_init__()
        if given is _UNSTATED or (isinstance(given, Mapping) and "method" not in given):
            method = deciding_methods(self.design.kind)[0]
            object.__setattr__(self, "analysis", replace(self.analysis, method=method))
