"""What the log-rank test and the response had to make do with, in words."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from core.data.cohort import Cohort
from core.estimation.baseline import mean_samples
from core.estimation.estimate import unions_of
from core.estimation.factors import is_text, level_numbers, missing
from core.estimation.inputs import arrays_of, options_of
from core.estimation.log_rank import COVARIATES_DROPPED, FROM_BOTH, FROM_ESTIMATE
from core.estimation.log_rank_result import response_of
from core.estimation.log_rank_union import Part, fit_union
from core.estimation.signature import BASELINE_UNTIL, FEWEST_RESPONSES
from core.problems import Notice
from core.study.methods import SURVIVAL_TEST
from core.study.model import AnalysisPlan
from core.words import counted, listed

PATIENTS_PER_COVARIATE = 10


def log_rank_notices(
    cohorts: Mapping[str, Cohort], plan: AnalysisPlan, names: Sequence[str]
) -> Iterator[Notice]:
    options = options_of(plan, SURVIVAL_TEST)
    parts = {name: Part(arrays_of(cohort, plan), options) for name, cohort in cohorts.items()}
    yield from _dropped(parts, names)
    for name, cohort in cohorts.items():
        if not len(cohort):
            continue
        part = parts[name]
        measured = np.isfinite(mean_samples(part.data, -np.inf, options[BASELINE_UNTIL], True))
        yield from _crowded(name, cohort, plan, part)
        yield from _missing_values(name, cohort, plan)
        yield from _one_arm(name, part) if plan.strata else ()
        if len(cohort.sample_time) or plan.baseline_biomarker:
            yield from _missing_baselines(name, len(cohort), int(measured.sum()), plan)
        yield from _response(name, part, plan)


def _dropped(parts: Mapping[str, Part], names: Sequence[str]) -> Iterator[Notice]:
    remedy = "Plan fewer covariates, or wait for more events."
    for name, part in parts.items():
        if part.test[COVARIATES_DROPPED] == FROM_BOTH:
            message = (
                f"In {name} the covariates would leave the log-rank test no information, so they were "
                f"dropped there, from the test and from the estimate. {remedy}"
            )
            yield Notice("covariates-dropped", message, prominent=True)
    for name, inside in unions_of(names, parts).items():
        if fit_union([parts[names[j]] for j in inside])[COVARIATES_DROPPED] == FROM_ESTIMATE:
            message = (
                f"In {name} the covariates would leave the hazard ratio no standard error, so it is not "
                f"adjusted for them. The test is. {remedy}"
            )
            yield Notice("covariates-dropped", message, prominent=True)


def _crowded(name: str, cohort: Cohort, plan: AnalysisPlan, part: Part) -> Iterator[Notice]:
    given = [cohort.factors[column] for column in plan.covariates]
    count = sum(int(level_numbers(values).max()) if is_text(values) else 1 for values in given)
    count += sum(bool(np.ptp(baseline)) for baseline in part.covariates[part.data.covariates.shape[1] :])
    smaller = int(part.table.sizes.sum(axis=0).min())
    if smaller < PATIENTS_PER_COVARIATE * count:
        message = (
            f"The smaller arm of {name} has {counted(smaller, 'patient')} for {counted(count, 'covariate')}. "
            f"With under {PATIENTS_PER_COVARIATE} patients for each, the adjusted test can reject too often."
        )
        yield Notice("few-patients-per-covariate", message)


def _missing_values(name: str, cohort: Cohort, plan: AnalysisPlan) -> Iterator[Notice]:
    for code, columns in (("missing-stratum", plan.strata), ("missing-covariate", plan.covariates)):
        for column in columns:
            values = cohort.factors[column]
            if absent := int(missing(values).sum()):
                treatment = "A missing value is a level of its own."
                if code == "missing-covariate" and not is_text(values):
                    treatment = "A missing value takes the subgroup's mean."
                if absent == len(cohort):
                    treatment = "It plays no part there."
                yield Notice(
                    code, f'"{column}" is missing for {counted(absent, "patient")} in {name}. {treatment}'
                )


def _one_arm(name: str, part: Part) -> Iterator[Notice]:
    sizes = part.table.sizes
    if len(lone := sizes[sizes.min(axis=1) == 0]):
        message = (
            f"{name} has {counted(len(lone), 'stratum', 'strata')} with one arm only, holding "
            f"{counted(int(lone.sum()), 'patient')}. The arms are not compared in such a stratum."
        )
        yield Notice("one-arm-stratum", message)


def _missing_baselines(name: str, patients: int, measured: int, plan: AnalysisPlan) -> Iterator[Notice]:
    until = f"up to day {plan.baseline_days:g}"
    if not measured:
        message = (
            f"No patient in {name} has a sample {until}, so nothing there is adjusted for the baseline "
            "biomarker. If baseline samples are dated later, but before treatment, raise the baseline days."
        )
        yield Notice("no-baseline", message)
    elif measured < patients:
        message = (
            f"There is no sample {until} for {counted(patients - measured, 'patient')} of {patients:,} in "
            f"{name}. A missing baseline biomarker takes the mean of the others."
        )
        yield Notice("missing-baseline", message)


def _response(name: str, part: Part, plan: AnalysisPlan) -> Iterator[Notice]:
    response = response_of(part.data, options_of(plan, SURVIVAL_TEST))
    if response is None or response.left_out is None:
        return
    window = f"from week {min(plan.response_window):g} to week {max(plan.response_window):g}"
    if response.z is None:
        control, experimental = part.table.sizes.sum(axis=0) - response.left_out
        cause = f"the samples {window} do not vary within the arms, once the baseline is allowed for"
        if min(control, experimental) < FEWEST_RESPONSES:
            cause = (
                f"it needs {FEWEST_RESPONSES} patients in each arm with a sample {window}, and has "
                f"{control:,} in the control arm and {experimental:,} in the experimental arm"
            )
        yield Notice("no-response", f"The response has no estimate in {name}: {cause}.")
    elif any(response.left_out):
        arms = zip(response.left_out, ("control", "experimental"), strict=True)
        message = (
            f"The response in {name} leaves out {listed(counted(n, f'{arm} patient') for n, arm in arms)} "
            f"with no sample {window}. Early deaths are among those left out."
        )
        yield Notice("response-left-out", message)
