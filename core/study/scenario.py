"""The tables [scenario] and [simulation]: the world in which trials are simulated."""

from dataclasses import dataclass

from core.study.methods import Method
from core.study.section import PerSubgroup, Section


@dataclass(frozen=True)
class Scenario(Section, key="scenario"):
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
    patients_per_week: float | tuple[float, ...] | None = None
    experimental_share: float | None = None  # unless it is given, that of the design's allocation ratio
    max_patients: int | None = None
    visit_weeks: tuple[float, ...] = (0.0,)
    then_every_months: float | None = None
    last_visit_years: float | None = None
    response_mean: PerSubgroup = 0.0
    response_variance: PerSubgroup = 0.0
    response_intercept_covariance: PerSubgroup = 0.0
    response_slope_covariance: PerSubgroup = 0.0
    treatment_response: PerSubgroup = 0.0
    assay_shift: PerSubgroup = 0.0
    response_weeks: PerSubgroup = 8.0
    detection_limit: PerSubgroup | None = None
    source: str = ""  # where the values come from, for the reader
    recruitment_knots: tuple[float, ...] = ()  # in years from the trial's start
    enriched_rate: float = 1.0


@dataclass(frozen=True)
class SimulationSettings(Section, key="simulation"):
    methods: tuple[Method, ...] = ()  # none named means the planned method alone
    trials: int = 10_000
    seed: int = 1
