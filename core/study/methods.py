"""The table of methods. Other code asks it what a method can do, and never compares a method's name."""

from dataclasses import dataclass
from typing import Literal, get_args

# A recorded look's method is numbered by its place here, so a new one goes last.
Method = Literal["conditional-score", "cox", "cox-biomarker", "rmst", "log-rank"]
Kind = Literal["threshold", "guided"]


@dataclass(frozen=True, kw_only=True)
class Scale:
    """What a method's estimate measures."""

    name: str
    effect_key: str  # of [design] and of the JSON
    benefit_sign: float
    is_ratio: bool  # the estimate is a logarithm, and is shown as a ratio; otherwise it is in years


LOG_HAZARD = Scale(name="log hazard ratio", effect_key="log_hazard_ratio", benefit_sign=-1.0, is_ratio=True)
YEARS = Scale(name="difference in years", effect_key="rmst_difference", benefit_sign=1.0, is_ratio=False)


@dataclass(frozen=True, kw_only=True)
class Traits:
    """No trait has a default, so a method that lacks one fails as this module is imported."""

    label: str
    scale: Scale
    at_given_level: bool  # it estimates the effect at a given biomarker level, which is not that on survival
    decides_in: Kind
    usual_fallback: Method | None
    settings: tuple[str, ...]  # the keys of [analysis] that it reads
    needs_samples: bool
    reads_samples: bool  # where there are any
    sample_times_needed: int  # an event counts once the patient has had samples at this many times
    score_test: bool  # Z is a score test's, and populations add up their subgroups' scores
    joint_model: bool  # it fits the whole joint model: it is slow, and has the model's parameters
    corrects_error: bool  # its root is followed as the error variance grows
    always_shown: bool  # it stands beside every look's decision, whatever the plan
    hazards_checked_by: Method  # the Cox model whose residuals test proportional hazards for it
    influence_ranked_by: tuple[Method, ...]  # whose residuals find the patients who move it most
    estimator: str  # its kernel, which has the signature of core/estimation/signature.py
    protocol: str  # completes "the effect of treatment is"; the protocol fills in the braces from the plan


TRAITS: dict[Method, Traits] = {
    "conditional-score": Traits(
        label="Conditional score",
        scale=LOG_HAZARD,
        at_given_level=True,
        decides_in="threshold",
        usual_fallback="cox-biomarker",
        settings=(),
        needs_samples=True,
        reads_samples=True,
        sample_times_needed=2,
        score_test=False,
        joint_model=False,
        corrects_error=True,
        always_shown=True,
        hazards_checked_by="cox-biomarker",
        influence_ranked_by=("conditional-score",),
        estimator="core.estimation.conditional_score:fit_conditional_score",
        protocol=(
            "the log hazard ratio at a given true biomarker level, estimated by the conditional score of Tsiatis "
            "and Davidian (2001) with a straight trajectory for each patient, normal measurement error and a "
            "leave-one-out sandwich variance"
        ),
    ),
    "cox": Traits(
        label="Cox",
        scale=LOG_HAZARD,
        at_given_level=False,
        decides_in="threshold",
        usual_fallback=None,
        settings=("ties",),
        needs_samples=False,
        reads_samples=False,
        sample_times_needed=0,
        score_test=False,
        joint_model=False,
        corrects_error=False,
        always_shown=True,
        hazards_checked_by="cox",
        influence_ranked_by=("cox",),
        estimator="core.estimation.cox:fit_cox",
        protocol="the log hazard ratio from a Cox model with treatment alone, with {ties}",
    ),
    "cox-biomarker": Traits(
        label="Cox with biomarker",
        scale=LOG_HAZARD,
        at_given_level=True,
        decides_in="threshold",
        usual_fallback=None,
        settings=("ties",),
        needs_samples=True,
        reads_samples=True,
        sample_times_needed=1,
        score_test=False,
        joint_model=False,
        corrects_error=False,
        always_shown=True,
        hazards_checked_by="cox-biomarker",
        influence_ranked_by=("cox-biomarker",),
        estimator="core.estimation.cox_biomarker:fit_cox_biomarker",
        protocol=(
            "the log hazard ratio from a Cox model with treatment and the latest biomarker value as a "
            "time-varying covariate, with {ties}"
        ),
    ),
    "rmst": Traits(
        label="Joint model (RMST)",
        scale=YEARS,
        at_given_level=False,
        decides_in="threshold",
        usual_fallback=None,
        settings=("horizon", "knots", "trajectory", "response_weeks", "below_limit"),
        needs_samples=True,
        reads_samples=True,
        sample_times_needed=0,
        score_test=False,
        joint_model=True,
        corrects_error=False,
        always_shown=False,
        hazards_checked_by="cox-biomarker",
        influence_ranked_by=("cox", "cox-biomarker"),
        estimator="core.estimation.joint.fit:fit_rmst",
        protocol=(
            "the difference in restricted mean survival time (RMST) up to {horizon} years, from a joint model "
            "fitted by maximum likelihood, with {trajectory}, {hazard}, and a delta-method standard error"
        ),
    ),
    "log-rank": Traits(
        label="Log-rank",
        scale=LOG_HAZARD,
        at_given_level=False,
        decides_in="guided",
        usual_fallback=None,
        settings=("strata", "covariates", "baseline_biomarker", "baseline_days", "response_window", "better"),
        needs_samples=False,
        reads_samples=True,
        sample_times_needed=0,
        score_test=True,
        joint_model=False,
        corrects_error=False,
        always_shown=False,
        hazards_checked_by="cox",
        influence_ranked_by=("cox",),
        estimator="core.estimation.log_rank:fit_log_rank",
        protocol="the log hazard ratio that goes with the log-rank test of Ye, Shao and Yi (2024), {adjustment}",
    ),
}

METHODS: tuple[Method, ...] = get_args(Method)
METHOD_NAMES: dict[str, str] = {method: TRAITS[method].label for method in METHODS}

# The methods that other code needs for a job of their own, whatever the plan's method is.
PLAIN_COX: Method = "cox"
JOINT_MODEL: Method = "rmst"
SURVIVAL_TEST: Method = "log-rank"
# The statistic that may guide a selection beside the methods. It is never tested.
RESPONSE = "response"


def deciding_methods(kind: Kind) -> tuple[Method, ...]:
    """The methods on which a design of this kind may decide. The first is its default."""
    return tuple(method for method in METHODS if TRAITS[method].decides_in == kind)


def fallbacks_for(method: Method) -> tuple[Method, ...]:
    """The methods that may stand in for this one."""
    own = TRAITS[method]
    others = (other for other in deciding_methods(own.decides_in) if other != method)
    return tuple(other for other in others if TRAITS[other].scale == own.scale)


def benefit_sign(method: Method) -> float:
    """The sign of an estimate that means benefit: a longer RMST, or a lower log hazard."""
    return TRAITS[method].scale.benefit_sign


def is_ratio(method: Method) -> bool:
    return TRAITS[method].scale.is_ratio


def needs_samples(method: Method) -> bool:
    return TRAITS[method].needs_samples
