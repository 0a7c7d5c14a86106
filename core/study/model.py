"""The study as frozen dataclasses. Field names are the keys of the study file (docs/study-file.md).

Every field has a default, so that a study which is only half entered can be saved. Values are
checked by the code that uses them.
"""

import datetime
from dataclasses import dataclass, field
from typing import Literal

FORMAT = 1

Method = Literal["conditional-score", "cox", "cox-biomarker", "rmst"]
METHODS: tuple[Method, ...] = ("conditional-score", "cox", "cox-biomarker", "rmst")
METHOD_NAMES = {
    "conditional-score": "Conditional score",
    "cox": "Cox",
    "cox-biomarker": "Cox with biomarker",
    "rmst": "Joint model (RMST)",
}

Unit = Literal["days", "weeks", "months", "years"]
Family = Literal["power", "obrien-fleming", "pocock", "hwang-shih-decani", "custom"]
Futility = Literal["binding", "non-binding", "none"]
Value = str | int | float | bool
PerSubgroup = float | tuple[float, ...]

# A field with this metadata holds a file name: absolute in memory, relative in the study file.
PATH = {"path": True}


@dataclass(frozen=True)
class Spending:
    family: Family = "power"
    parameter: float | None = None
    cumulative: tuple[float, ...] | None = None


@dataclass(frozen=True)
class DesignInputs:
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


@dataclass(frozen=True)
class AnalysisPlan:
    method: Method = "conditional-score"
    fallback: Method | Literal["none"] | None = None
    ties: Literal["breslow", "efron"] = "breslow"
    horizon: float = 5.0
    knots: tuple[float, ...] = (1.0,)


@dataclass(frozen=True)
class EventCoding:
    column: str | None = None
    values: tuple[Value, ...] = ()
    censored: tuple[Value, ...] | None = None


@dataclass(frozen=True)
class ArmCoding:
    column: str | None = None
    experimental: tuple[Value, ...] = ()
    control: tuple[Value, ...] = ()


@dataclass(frozen=True)
class SubgroupCoding:
    column: str | None = None
    values: dict[str, tuple[Value, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class TableSource:
    """What the patients' and the samples' tables have in common."""

    file: str | None = field(default=None, metadata=PATH)
    sheet: str | None = None
    where: dict[str, tuple[Value, ...]] = field(default_factory=dict)
    id: str | None = None
    time: str | None = None
    unit: Unit | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    date_origin: Literal["sas", "spreadsheet", "unix"] | None = None
    study_day: bool = False
    encoding: str | None = None
    header_row: int | None = None


@dataclass(frozen=True)
class PatientsSource(TableSource):
    join: str | None = field(default=None, metadata=PATH)
    join_sheet: str | None = None
    row: Literal["last"] | None = None
    entry: str | None = None
    end: str | None = None
    event: EventCoding | None = None
    arm: ArmCoding | None = None
    subgroup: SubgroupCoding | None = None


@dataclass(frozen=True)
class SamplesSource(TableSource):
    date: str | None = None
    value: str | None = None
    transform: Literal["none", "log", "log10", "sqrt"] = "none"
    not_detected: float | None = None
    percent: Literal["fraction", "number"] | None = None
    # Wide samples: each column of values, with its time or the column that holds its times or dates.
    visits: dict[str, float | str] = field(default_factory=dict)


@dataclass(frozen=True)
class Summary:
    estimate: float | None = None
    se: float | None = None
    events: int | None = None


@dataclass(frozen=True)
class Look:
    cutoff: datetime.date | None = None
    patients: str | None = field(default=None, metadata=PATH)
    samples: str | None = field(default=None, metadata=PATH)
    summary: dict[str, Summary] = field(default_factory=dict)
    method: Method | None = None  # the method behind typed summaries, where it was the fallback
    final: bool = False
    overrun: bool = False


@dataclass(frozen=True)
class Scenario:
    log_hazard_ratio: PerSubgroup | None = None
    treatment_slope: PerSubgroup = 0.0
    association: PerSubgroup | None = None
    error_variance: PerSubgroup | None = None
    intercept_mean: PerSubgroup | None = None
    slope_mean: PerSubgroup | None = None
    intercept_variance: PerSubgroup | None = None
    slope_variance: PerSubgroup | None = None
    covariance: PerSubgroup = 0.0
    hazard: float | tuple[PerSubgroup, ...] | None = None
    knots: tuple[float, ...] = ()
    control_median: PerSubgroup | None = None
    dropout_per_year: PerSubgroup = 0.0
    patients_per_week: float | None = None
    experimental_share: float = 0.5
    max_patients: int | None = None
    visit_weeks: tuple[float, ...] = (0.0,)
    then_every_months: float | None = None
    last_visit_years: float | None = None
    source: str = ""  # where the values come from, for the reader


@dataclass(frozen=True)
class SimulationSettings:
    methods: tuple[Method, ...] = ()  # none named means the planned method alone
    trials: int = 10_000
    seed: int = 1


@dataclass(frozen=True)
class Study:
    title: str = ""
    design: DesignInputs = DesignInputs()
    analysis: AnalysisPlan = AnalysisPlan()
    patients: PatientsSource | None = None
    samples: SamplesSource | None = None
    looks: tuple[Look, ...] = ()
    scenario: Scenario | None = None
    simulation: SimulationSettings = SimulationSettings()
