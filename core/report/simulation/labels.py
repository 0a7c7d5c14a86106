"""The words for the keys of a scenario."""

from collections.abc import Sequence

from core.problems import InputError
from core.report.interim.tables import MODEL_LABELS
from core.study.methods import METHOD_NAMES
from core.study.model import Study

LABELS = MODEL_LABELS | {
    "treatment_slope": "Change of slope, b₂",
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
}

TIPS = {
    "log_hazard_ratio": "The true effect of treatment on the hazard, at a given level of the biomarker. "
    "Below 0 is a benefit. The effect that the trial is planned for is in the Design tab.",
    "treatment_slope": "What treatment adds to the biomarker's slope, per year. With a positive "
    "association, below 0 is a benefit that acts through the biomarker.",
    "association": "The change in the log hazard for each unit of the true biomarker.",
    "error_variance": "The variance of a measurement around the patient's own line.",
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
    "patients_per_week": "The mean rate of entry. After selection, those selected enter at this whole rate.",
    "experimental_share": "The chance that a patient is randomised to the experimental arm.",
    "max_patients": "Recruitment ends at this many patients. Otherwise it goes on until the last look.",
    "visit_weeks": "The weeks from entry at which the first samples are taken, such as 0; 4; 8.",
    "then_every_months": "The months between later samples, counted from the last of the first visits.",
    "last_visit_years": "No sample is taken later than this after entry.",
    "source": "Where these values come from. It is saved with the study.",
}


def swept_label(key: str, subgroups: Sequence[str]) -> str:
    """For a key of a sweep, which may end in a subgroup's number."""
    name, _, number = key.removeprefix("scenario.").partition(".")
    return LABELS[name] + (f" in {subgroups[int(number) - 1]}" if number else "")


def in_words(error: InputError) -> InputError:
    """With a key of the scenario called by its label, and a key of another tab by its place."""
    table, _, name = (error.key or "").partition(".")
    message = error.message
    if table == "scenario" and name in LABELS:
        message = message.replace(f"scenario.{name}", f"“{LABELS[name]}”")
    elif table in ("design", "analysis"):
        message += " That input is in the Design tab."
    return InputError(message, error.key)


def plan_left_out(study: Study) -> str:
    planned, simulated = study.analysis.method, study.simulation.methods
    if not simulated or planned in simulated:
        return ""
    return f"The planned method, {METHOD_NAMES[planned]}, is not among those simulated."
