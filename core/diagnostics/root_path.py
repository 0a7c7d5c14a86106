"""The path of the conditional score's root as the error variance grows, and where it folds back."""

from dataclasses import dataclass

import numpy as np

from core.data.cohort import Cohort
from core.diagnostics.findings import Finding, Guide, Plot, Series
from core.diagnostics.situation import NotChecked, Situation, number
from core.estimation.advice import USE_GUIDED
from core.estimation.estimate import Estimate
from core.estimation.fit import fit_subgroup
from core.estimation.inputs import arrays_of
from core.estimation.risk_sets import risk_sets
from core.estimation.roots import EXACT, cox_root, follow_branch
from core.problems import Notice
from core.study.methods import TRAITS

KEY, TITLE = "root-path", "Is the conditional score's root stable?"

# The path goes on to this multiple of σ̂². That is an estimate too, so a fold just beyond it matters.
BEYOND = 1.1
_POINTS = 45


@dataclass(frozen=True)
class RootPath:
    variance: tuple[float, ...]
    association: tuple[float, ...]
    estimate: tuple[float, ...]
    folds: bool  # at its last point


def root_path(cohort: Cohort) -> RootPath:
    """For a cohort whose Cox score has a root to start from."""
    risk = risk_sets(arrays_of(cohort), True)
    roots = [cox_root(risk, False, EXACT)]
    for variance in np.linspace(0, BEYOND * risk.error_variance, _POINTS)[1:]:
        if roots[-1].found:
            roots.append(follow_branch(risk, roots[-1], float(variance)))
    return RootPath(
        variance=tuple(root.variance * risk.unit * risk.unit for root in roots),
        association=tuple(root.gamma / risk.unit for root in roots),
        estimate=tuple(root.theta for root in roots),
        folds=not roots[-1].found,
    )


def check(situation: Situation) -> Finding:
    method = next((method for method in situation.in_use if TRAITS[method].corrects_error), None)
    if method is None:
        raise NotChecked("This concerns only the conditional score, which this analysis does not use.")
    sentences, notices, plots, checked = [], [], [], False
    for name, cohort in situation.subgroups.items():
        fit = fit_subgroup(cohort, method, situation.plan)
        if fit.status not in ("ok", "no stable root"):
            sentences.append(f"In {name} there is no root to follow ({fit.status}).")
            continue
        checked = True
        if not fit.error_variance:
            sentences.append(
                f"In {name} the samples show no measurement error, so nothing is corrected for it."
            )
            continue
        path = root_path(cohort)
        sentences.append(_describe(name, fit, path))
        if path.folds or not fit.ok:
            notices.append(Notice("root-near-fold" if fit.ok else "root-folds", sentences[-1]))
        plots.append(_plot(name, path, fit.error_variance))
    if notices and not situation.design.traits.free_selection:
        sentences.append(USE_GUIDED)
    verdict = "" if not checked else "No. " if notices else "Yes. "
    return Finding(KEY, TITLE, verdict + " ".join(sentences), tuple(notices), tuple(plots), checked)


def _describe(name: str, fit: Estimate, path: RootPath) -> str:
    estimated, end = f"the estimated {fit.error_variance:.3g}", f"{path.variance[-1]:.3g}"
    if fit.estimate is None:
        where = f" at an error variance of {end}," if path.folds else ""
        return (
            f"In {name} the root folds back{where} before it reaches {estimated}. The samples are too few or "
            "too noisy to correct for that much measurement error, so the conditional score has no estimate."
        )
    moves = (
        f"In {name} the log hazard ratio goes from {number(path.estimate[0])} with no correction for "
        f"measurement error to {number(fit.estimate)} at an error variance of {fit.error_variance:.3g}."
    )
    if path.folds:
        moves += f" The root folds back at {end}, so slightly different data could leave no estimate."
    return moves


def _plot(name: str, path: RootPath, error_variance: float) -> Plot:
    series = (
        Series("Association γ", "line", path.variance, path.association),
        Series("Log hazard ratio θ", "line", path.variance, path.estimate),
    )
    guides = [Guide("x", error_variance, "Estimated")]
    if path.folds:
        guides.append(Guide("x", path.variance[-1], "Fold"))
    return Plot(f"{name}: the path of the root", "Error variance σ²", "Root", series, tuple(guides))
