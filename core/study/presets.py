"""Ready scenarios: those of Burdon, Baird and Jaki (2024), doi 10.1177/09622802241287711, and real ctDNA."""

from core.study.model import DesignInputs, Study
from core.study.scenario import Scenario, SimulationSettings

BASE_SCENARIO = Scenario(
    log_hazard_ratio=(-0.5, 0.0),
    association=0.8,
    error_variance=0.25,
    intercept_mean=4.23,
    slope_mean=1.81,
    intercept_variance=2.5,
    slope_variance=5.0,
    covariance=1.7,
    hazard=(0.0085, 0.0142),
    knots=(1.0,),
    control_median=1.0,
    dropout_per_year=5e-5,
    patients_per_week=2.0,
    visit_weeks=(0.0, 2.0, 4.0, 6.0, 8.0, 10.0, 12.0),
    then_every_months=1.0,
    last_visit_years=2.0,
    source="The base case of Burdon, Baird and Jaki (2024)",
)

BASE_STUDY = Study(
    title="Metastatic breast cancer: the base case of Burdon, Baird and Jaki",
    design=DesignInputs(prevalence=(2 / 3, 1 / 3), log_hazard_ratio=-0.5, events=(47, 206)),
    scenario=BASE_SCENARIO,
    simulation=SimulationSettings(methods=("conditional-score", "cox", "cox-biomarker")),
)

# ctDNA as public trials show it, on the natural log scale: a fall of about 3 in 8 weeks, regrowth after it, a
# weak link to survival, and a fifth of the samples not detected. Half of the benefit comes through it.
CTDNA_SCENARIO = Scenario(
    log_hazard_ratio=(-0.4, 0.0),
    treatment_response=(-1.5, 0.0),
    association=0.3,
    error_variance=0.8,
    intercept_mean=4.0,
    intercept_variance=4.0,
    slope_mean=4.0,
    slope_variance=9.0,
    response_mean=-3.0,
    response_variance=4.0,
    detection_limit=0.0,
    hazard=(1.0,),
    control_median=1.25,
    patients_per_week=2.0,
    visit_weeks=(0.0, 4.0, 8.0, 12.0),
    then_every_months=1.5,
    last_visit_years=2.0,
    source="Round values in the range of public trials with serial ctDNA",
)

CTDNA_STUDY = Study(
    title="Advanced cancer with an early ctDNA response",
    design=DesignInputs(kind="guided", prevalence=(2 / 3, 1 / 3), log_hazard_ratio=-0.5, events=(37, 200)),
    scenario=CTDNA_SCENARIO,
)

# Association, error variance, slope variance, covariance, and the published events. The paper keeps a
# covariance of 1.7 where the slope variance is 0, which is impossible.
PAPER_KEYS = ("association", "error_variance", "slope_variance", "covariance")
PAPER_SCENARIOS = (
    ((0.0, 0.25, 5.0, 1.7), (40, 174)),
    ((0.4, 0.25, 5.0, 1.7), (47, 204)),
    ((0.8, 0.25, 5.0, 1.7), (47, 206)),
    ((1.2, 0.25, 5.0, 1.7), (50, 218)),
    ((0.8, 0.0, 5.0, 1.7), (45, 194)),
    ((0.8, 1.0, 5.0, 1.7), (58, 252)),
    ((0.8, 2.25, 5.0, 1.7), (69, 301)),
    ((0.8, 0.25, 0.0, 0.0), (46, 198)),
    ((0.8, 0.25, 2.5, 1.7), (44, 194)),
    ((0.8, 0.25, 7.5, 1.7), (47, 203)),
)
