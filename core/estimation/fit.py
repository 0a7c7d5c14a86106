"""From a cohort and a plan to estimates. The kernels load when first asked for, since Numba is slow to."""

from collections.abc import Mapping, Sequence
from pkgutil import resolve_name

from core.data.cohort import Cohort
from core.estimation import signature
from core.estimation.advice import advice_for
from core.estimation.estimate import Estimate, with_unions
from core.estimation.inputs import arrays_of, options_of
from core.estimation.signature import Estimator, number_at
from core.problems import Notice, Progress, no_progress, part_of
from core.study.methods import TRAITS, Method
from core.study.model import AnalysisPlan


def kernel_of(method: Method) -> Estimator:
    """The compiled function itself, which another kernel can take as an argument."""
    return resolve_name(TRAITS[method].estimator)


def fit_subgroup(
    cohort: Cohort, method: Method, plan: AnalysisPlan, progress: Progress = no_progress
) -> Estimate:
    """Fit the patients of one subgroup, of whom there may be none."""
    options = options_of(plan, method)
    if TRAITS[method].joint_model:
        from core.estimation.joint.result import rmst_estimate

        return rmst_estimate(cohort, plan, progress)
    if TRAITS[method].score_test:
        from core.estimation.log_rank_result import log_rank_estimates

        [estimate] = log_rank_estimates({"": cohort}, plan, [""]).values()
        return estimate

    result = kernel_of(method)(arrays_of(cohort), options)
    status = int(result[signature.STATUS])
    return Estimate(
        method=method,
        status=signature.STATUS_NAMES[status],
        events=int(cohort.event.sum()),
        patients=len(cohort),
        events_used=int(result[signature.EVENTS_USED]),
        estimate=number_at(result, signature.ESTIMATE),
        se=number_at(result, signature.SE),
        association=number_at(result, signature.ASSOCIATION),
        error_variance=number_at(result, signature.ERROR_VARIANCE),
        advice=advice_for(status, cohort, method),
    )


def fit_cohort(
    cohort: Cohort,
    method: Method,
    plan: AnalysisPlan,
    subgroups: Sequence[str] | None = None,
    progress: Progress = no_progress,
) -> dict[str, Estimate]:
    """Fit each of the named subgroups alone, or each of the cohort's."""
    cohorts = _split(cohort, subgroups)
    return {
        name: fit_subgroup(own, method, plan, part_of(progress, j / len(cohorts), (j + 1) / len(cohorts)))
        for j, (name, own) in enumerate(cohorts.items())
    }


def fit_populations(
    cohort: Cohort,
    method: Method,
    plan: AnalysisPlan,
    prevalence: Sequence[float],
    subgroups: Sequence[str] | None = None,
    progress: Progress = no_progress,
) -> dict[str, Estimate]:
    """The named subgroups, or all, and then their unions. `prevalence` has a share for each of the cohort's."""
    if TRAITS[method].score_test:
        from core.estimation.log_rank_result import log_rank_estimates

        return log_rank_estimates(_split(cohort, subgroups), plan, cohort.subgroups)
    return with_unions(fit_cohort(cohort, method, plan, subgroups, progress), cohort.subgroups, prevalence)


def fit_notices(
    cohort: Cohort,
    method: Method,
    plan: AnalysisPlan,
    subgroups: Sequence[str] | None = None,
    estimates: Mapping[str, Estimate] | None = None,
) -> tuple[Notice, ...]:
    """What a reader of this method's estimates should know about how they were made.

    Passing the `estimates`, where they are at hand, saves fitting the joint model again.
    """
    if TRAITS[method].score_test:
        from core.estimation.log_rank_notices import log_rank_notices

        return tuple(log_rank_notices(_split(cohort, subgroups), plan, cohort.subgroups))
    if TRAITS[method].joint_model:
        from core.estimation.joint.notices import joint_notices

        cohorts, fits = _split(cohort, subgroups), estimates or fit_cohort(cohort, method, plan, subgroups)
        return tuple(joint_notices(cohorts, {name: fits[name] for name in cohorts}, plan))
    return ()


def _split(cohort: Cohort, subgroups: Sequence[str] | None) -> dict[str, Cohort]:
    names = cohort.subgroups if subgroups is None else subgroups
    return {name: cohort.of_subgroup(cohort.subgroups.index(name)) for name in names}
