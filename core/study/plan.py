"""A study's plan: checked once, with every default spelled out, and trusted from then on."""

import math
from dataclasses import dataclass, fields, replace
from statistics import NormalDist

from core.problems import InputError, Notice
from core.study import design_checks
from core.study.analysis_checks import check_analysis
from core.study.kinds import KINDS, KindTraits
from core.study.methods import METHODS, RESPONSE, SURVIVAL_TEST, TRAITS, Kind, Method, fallbacks_for, is_ratio
from core.study.model import AnalysisPlan, DesignInputs, Futility, Spending, Study
from core.study.populations import FULL, usual_name
from core.study.scenario import Scenario
from core.words import listed

_RESPONSE_THRESHOLD = 1.645
# Below this, a threshold gives a first look with next to no information.
_LEAST_THRESHOLD = 1e-3


@dataclass(frozen=True)
class TrialPlan:
    """All that the error rate rests on. Two studies that say the same thing have equal plans.

    A key that the kind and the methods do not read has its default here, whatever the study says.
    """

    kind: Kind
    subgroups: tuple[str, ...]
    prevalence: tuple[float, ...]  # they add up to 1
    alpha: float
    nominal_alpha: float | None
    power: float
    selection_probability: float | None  # None where the threshold is given in its place
    threshold: float
    log_hazard_ratio: float | None  # from either of its keys
    rmst_difference: float | None
    events_per_information: tuple[float, ...] | None  # by subgroup
    events: tuple[int, ...]  # none, the first look's, or the first and the last look's
    futility: Futility
    alpha_spending: Spending
    beta_spending: Spending
    timing: tuple[float, ...]
    allocation_ratio: float
    alpha_shares: dict[str, float]
    keep_if: dict[str, float]
    analysis: AnalysisPlan
    scenario: Scenario | None  # only if the design depends on it

    @property
    def looks(self) -> int:
        return len(self.timing) + 2

    @property
    def method(self) -> Method:
        return self.analysis.method

    @property
    def traits(self) -> KindTraits:
        return KINDS[self.kind]

    def first_look_information(self, effect: float) -> float:
        """I₁, at which the first subgroup's expected Z is twice the threshold."""
        if self.threshold >= _LEAST_THRESHOLD:
            return (2 * self.threshold / effect) ** 2
        if self.selection_probability is not None:
            raise InputError(
                "So low a selection probability is reached by chance alone, with no events. Raise it.",
                "design.selection_probability",
            )
        raise InputError(
            "A threshold near 0 or below it cannot set the size of the first look. Raise it, or give both that "
            "look's events and the events per unit of information.",
            "design.threshold",
        )


def plan_of(study: Study) -> TrialPlan:
    """The study's plan. Raises InputError, with the key to change, if its keys do not make one."""
    design_checks.check_design(_as_read(study.design))
    plan = spelled_out(study)
    check_analysis(plan.analysis, plan.kind, methods_used(study))
    fallback_of(study.analysis)
    return plan


def spelled_out(study: Study) -> TrialPlan:
    """The plan with nothing checked, so that a study which is half entered can be compared too."""
    design, kind = _as_read(study.design), KINDS[study.design.kind]
    count, total = len(design.subgroups), math.fsum(design.prevalence or ())
    threshold = (
        threshold_at(design.selection_probability, count) if design.threshold is None else design.threshold
    )
    effect, m = design.log_hazard_ratio, design.events_per_information
    if effect is None and design.hazard_ratio and design.hazard_ratio > 0:
        effect = math.log(design.hazard_ratio)
    if m is None and not kind.calibrates and design.allocation_ratio > 0:
        m = plain_events_per_information(design.allocation_ratio)
    in_years = not is_ratio(study.analysis.method)
    usual_rule = {SURVIVAL_TEST: threshold, RESPONSE: _RESPONSE_THRESHOLD}
    return TrialPlan(
        kind=design.kind,
        subgroups=design.subgroups,
        prevalence=tuple(share / (total or 1) for share in design.prevalence or ()),
        alpha=design.alpha,
        nominal_alpha=design.nominal_alpha,
        power=design.power,
        selection_probability=design.selection_probability if design.threshold is None else None,
        threshold=threshold,
        log_hazard_ratio=None if in_years and design.rmst_difference is not None else effect,
        rmst_difference=design.rmst_difference if in_years else None,
        events_per_information=(m,) * count if isinstance(m, float) else m,
        events=design.events or (),
        futility="none" if kind.free_selection else design.futility,
        alpha_spending=replace(design.alpha_spending, parameter=design.alpha_spending.power),
        beta_spending=replace(design.beta_spending, parameter=design.beta_spending.power),
        timing=design.timing,
        allocation_ratio=design.allocation_ratio,
        alpha_shares=_shares(design) if kind.free_selection else {},
        keep_if=(design.keep_if or usual_rule) if kind.free_selection else {},
        analysis=_analysis(study),
        scenario=replace(study.scenario, source="")
        if study.scenario and depends_on_scenario(study)
        else None,
    )


def threshold_at(selection_probability: float, subgroups: int) -> float:
    """ζ, such that the first subgroup alone is selected with probability ψ."""
    kept = max(selection_probability, 1e-16) ** (1 / max(subgroups, 1))
    return NormalDist().inv_cdf(min(kept, 1 - 1e-16))


def plain_events_per_information(allocation_ratio: float) -> float:
    """m for a plain comparison of the arms: 4 at 1:1."""
    return (1 + allocation_ratio) ** 2 / allocation_ratio


def fallback_of(plan: AnalysisPlan) -> Method | None:
    """The method that stands in where the planned one has no estimate."""
    fallback = _named_fallback(plan)
    if fallback and fallback not in fallbacks_for(plan.method):
        choices = listed([*(f'"{method}"' for method in fallbacks_for(plan.method)), '"none"'], "or")
        raise InputError(
            f'"{fallback}" cannot be the fallback of "{plan.method}". A fallback must estimate on the same '
            f"scale, and suit the same kind of design. Choose {choices}.",
            "analysis.fallback",
        )
    return fallback


def methods_used(study: Study) -> tuple[Method, ...]:
    """Those with a say in a decision: the planned method, its fallback, and any that guide the selection."""
    others = (_named_fallback(study.analysis), *_as_read(study.design).keep_if)
    return tuple(dict.fromkeys([study.analysis.method, *(method for method in METHODS if method in others)]))


def needs_calibration(study: Study) -> bool:
    design = study.design
    unknown = design.events_per_information is None and not design.events
    return KINDS[design.kind].calibrates and unknown and study.scenario is not None


def depends_on_scenario(study: Study) -> bool:
    """Whether another scenario would give another design: through its m, or through its effect in years."""
    implied = not is_ratio(study.analysis.method) and study.design.rmst_difference is None
    return needs_calibration(study) or (implied and study.scenario is not None)


def keys_not_read(kind: Kind) -> tuple[str, ...]:
    """The keys of [design] and [analysis] that only another kind of design reads."""
    others = [other for other in KINDS if other != kind]
    design = [f"design.{key}" for other in others for key in KINDS[other].own_keys]
    # Any method may guide a free selection, so that kind may read the settings of all.
    foreign = [] if KINDS[kind].free_selection else [m for m in METHODS if TRAITS[m].decides_in != kind]
    return (*design, *(f"analysis.{key}" for method in foreign for key in TRAITS[method].settings))


def unused_keys(study: Study) -> tuple[str, ...]:
    """The keys that the study sets, and that its kind of design does not read."""
    parts = [key.split(".") for key in keys_not_read(study.design.kind)]
    blank = Study()
    found = [
        f"{table}.{key}"
        for table, key in parts
        if getattr(getattr(study, table), key) != getattr(getattr(blank, table), key)
    ]
    return tuple(found)


def unused_notices(study: Study) -> tuple[Notice, ...]:
    if not (keys := unused_keys(study)):
        return ()
    message = (
        f"The {study.design.kind} design does not use {listed(keys, 'or')}, so "
        f"{'it changes' if len(keys) == 1 else 'they change'} nothing here."
    )
    return (Notice("key-not-used", message, key=keys[0]),)


def _named_fallback(plan: AnalysisPlan) -> Method | None:
    if plan.fallback is None:
        return TRAITS[plan.method].usual_fallback
    # A method that has failed would fail again as its own fallback.
    return None if plan.fallback == "none" or plan.fallback == plan.method else plan.fallback


def _as_read(design: DesignInputs) -> DesignInputs:
    """With the keys of other kinds at their defaults."""
    blank = DesignInputs()
    foreign = (key for kind, traits in KINDS.items() if kind != design.kind for key in traits.own_keys)
    return replace(design, **{key: getattr(blank, key) for key in foreign})


def _shares(design: DesignInputs) -> dict[str, float]:
    given = design.alpha_shares or dict.fromkeys((*design.subgroups[:1], FULL), 0.5)
    return {usual_name(design.subgroups, name): share for name, share in given.items() if share}


def _analysis(study: Study) -> AnalysisPlan:
    read = {key for method in methods_used(study) for key in TRAITS[method].settings}
    given = study.analysis
    if given.trajectory == "line":
        read.discard("response_weeks")
    kept = {field.name: getattr(given, field.name) for field in fields(given) if field.name in read}
    if "baseline_biomarker" in read:
        kept["baseline_biomarker"] = given.baseline_biomarker is not False
    return AnalysisPlan(method=given.method, fallback=_named_fallback(given) or "none", **kept)
