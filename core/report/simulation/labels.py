"""The words for the keys of a scenario."""

from collections.abc import Sequence

from core.report.interim.tables import MODEL_LABELS
from core.study.methods import METHOD_NAMES
from core.study.model import Study

LABELS = MODEL_LABELS | {
    "treatment_slope": "Change of slope",
    "hazard": "Baseline hazards",
    "knots": "Knots, years",
    "control_median": "Control median, years",
    "dropout_per_year": "Dropout per year",
    "patients_per_week": "Patients per week",
    "experimental_share": "Experimental share",
    "max_patients": "Most patients",
    "visit_weeks": "First visits, weeks",
    "then_every_months": "Then every, months",
    "last_visit_years": "Last visit, years",
    "response_mean": "Mean early response",
    "response_variance": "Response variance",
    "response_intercept_covariance": "Response with intercept",
    "response_slope_covariance": "Response with slope",
    "treatment_response": "Treatment's response",
    "assay_shift": "Assay shift",
    "response_weeks": "Response time, weeks",
    "detection_limit": "Detection limit",
    "recruitment_knots": "Rate changes at, years",
    "enriched_rate": "Rate after selection",
}

TIPS = {
    "log_hazard_ratio": "The true effect of treatment on the hazard, at a given level of the biomarker. "
    "Below 0 is a benefit. The effect that the trial is planned for is in the Design tab.",
    "treatment_slope": "What treatment adds to the biomarker's slope, per year. With a positive "
    "association, below 0 is a benefit that acts through the biomarker.",
    "association": "The change in the log hazard for each unit of the true biomarker.",
    "error_variance": "The variance of a measurement around the patient's true biomarker.",
    "intercept_mean": "The mean of the true biomarker at entry.",
    "slope_mean": "The biomarker's mean change per year in the control arm.",
    "intercept_variance": "The variance between patients of the true biomarker at entry.",
    "slope_variance": "The variance between patients of the change per year.",
    "covariance": "Of a patient's intercept and slope.",
    "knots": "The years from entry at which the baseline hazard changes, in rising order.",
    "hazard": "Events per year in the control arm at a biomarker of 0: one for each interval between knots.",
    "control_median": "Scales the baseline hazards so that the control arm has this median survival. One "
    "value is that of all subgroups together.",
    "dropout_per_year": "The rate of loss to follow-up. 0.1 loses about a tenth of the patients in a year.",
    "patients_per_week": "The mean rate of entry, in all subgroups together. For recruitment that ramps up, "
    "list several rates, such as 1; 2; 4, and the years at which the rate changes.",
    "recruitment_knots": "The years from the trial's start at which the rate of entry changes, in rising "
    "order: one fewer than there are rates.",
    "enriched_rate": "The share of the full rate at which the kept subgroups enter once another is dropped. "
    "At 1, more patients are screened to keep the rate up. If nobody screens more, it is their prevalence.",
    "experimental_share": "The chance that a patient is randomised to the experimental arm. Left blank, it "
    "follows the design's allocation ratio.",
    "max_patients": "Recruitment ends at this many patients. Otherwise it goes on until the last look.",
    "visit_weeks": "The weeks from entry at which the first samples are taken, such as 0; 4; 8.",
    "then_every_months": "The months between later samples, counted from the last of the first visits.",
    "last_visit_years": "No sample is taken later than this after entry.",
    "response_mean": "The mean early change of the true biomarker in the control arm, on top of the slope. "
    "Below 0 is a fall.",
    "response_variance": "The variance between patients of the early response.",
    "response_intercept_covariance": "The covariance of a patient's early response and their level at entry.",
    "response_slope_covariance": "The covariance of a patient's early response and their slope.",
    "treatment_response": "What treatment adds to the early response. With a positive association, below 0 "
    "is a benefit that acts through the biomarker.",
    "assay_shift": "What treatment adds to the measurement without changing the disease. It builds up as the "
    "early response does.",
    "response_weeks": "The weeks from entry after which the early response is complete.",
    "detection_limit": "On the scale of the analysis. A sample below it is marked as not detected, and takes "
    "this value. Left blank, every sample is detected.",
    "source": "Where these values come from. It is saved with the study.",
}


def swept_label(key: str, subgroups: Sequence[str]) -> str:
    """For a key of a sweep, which may end in a subgroup's number."""
    name, _, number = key.removeprefix("scenario.").partition(".")
    return LABELS[name] + (f" in {subgroups[int(number) - 1]}" if number else "")


def plan_left_out(study: Study) -> str:
    planned, simulated = study.analysis.method, study.simulation.methods
    if not simulated or planned in simulated:
        return ""
    return f"The planned method, {METHOD_NAMES[planned]}, is not among those simulated."
