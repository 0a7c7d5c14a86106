"""What the log-rank test and the response had to make do with, in words."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from core.arrays import Bools, Floats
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
from core.study.populations import FULL, population_words
from core.words import counted, listed

PATIENTS_PER_COVARIATE = 10
_MOST_NAMED = 3  # as many unions as three subgroups have


def log_rank_notices(
    cohorts: Mapping[str, Cohort], plan: AnalysisPlan, names: Sequence[str]
) -> Iterator[Notice]:
    options = options_of(plan, SURVIVAL_TEST)
    parts = {name: Part(arrays_of(cohort, plan), options) for name, cohort in cohorts.items()}
    yield from _dropped(parts, names)
    present = {name: part for name, part in parts.items() if len(cohorts[name])}
    yield from _crowded(cohorts, present, plan)
    yield from _missing_values(cohorts, plan)
    yield from _one_arm(present) if plan.strata else ()
    if plan.baseline_biomarker or any(len(part.data.sample_time) for part in present.values()):
        yield from _missing_baselines(present, plan, options)
    yield from _responses(present, plan, options)


def _dropped(parts: Mapping[str, Part], names: Sequence[str]) -> Iterator[Notice]:
    remedy = "Plan fewer covariates, or wait for more events."
    for name, part in parts.items():
        if part.test[COVARIATES_DROPPED] == FROM_BOTH:
            message = (
                f"In {name} the covariates would leave the log-rank test no information, so they were "
                f"dropped there, from the test and from the estimate. {remedy}"
            )
            yield Notice("covariates-dropped", message, prominent=True)
    unadjusted = [
        name
        for name, inside in unions_of(names, parts).items()
        if fit_union([parts[names[j]] for j in inside])[COVARIATES_DROPPED] == FROM_ESTIMATE
    ]
    if unadjusted:
        message = (
            f"In {_in_brief(unadjusted, names)} the covariates would leave the hazard ratio no standard error, so "
            f"it is not adjusted for them. The test is. {remedy}"
        )
        yield Notice("covariates-dropped", message, prominent=True)


def _in_brief(populations: Sequence[str], subgroups: Sequence[str]) -> str:
    """Eight subgroups have hundreds of unions, which are then only counted."""
    unions = [name for name in populations if name not in (*subgroups, FULL)]
    if len(unions) <= _MOST_NAMED:
        return listed(map(population_words, populations))
    named = [population_words(name) for name in populations if name not in unions]
    return listed([*named, f"{len(unions)} unions of subgroups"])


def _crowded(
    cohorts: Mapping[str, Cohort], parts: Mapping[str, Part], plan: AnalysisPlan
) -> Iterator[Notice]:
    crowded = []
    for name, part in parts.items():
        given = [cohorts[name].factors[column] for column in plan.covariates]
        count = sum(int(level_numbers(values).max()) if is_text(values) else 1 for values in given)
        count += sum(bool(np.ptp(baseline)) for baseline in part.covariates[part.data.covariates.shape[1] :])
        smaller = int(part.table.sizes.sum(axis=0).min())
        if smaller < PATIENTS_PER_COVARIATE * count:
            crowded.append(f"{counted(smaller, 'patient')} for {counted(count, 'covariate')} in {name}")
    if crowded:
        message = (
            f"The smaller arm has {listed(crowded)}. With under {PATIENTS_PER_COVARIATE} patients for each "
            "covariate, the adjusted log-rank test can reject too often."
        )
        yield Notice("few-patients-per-covariate", message)


def _missing_values(cohorts: Mapping[str, Cohort], plan: AnalysisPlan) -> Iterator[Notice]:
    for code, columns in (("missing-stratum", plan.strata), ("missing-covariate", plan.covariates)):
        for column in columns:
            values = {name: cohort.factors[column] for name, cohort in cohorts.items()}
            if where := _among({name: missing(own) for name, own in values.items()}):
                as_level = code == "missing-stratum" or any(map(is_text, values.values()))
                treatment = "is a level of its own" if as_level else "takes its subgroup's mean"
                yield Notice(code, f'"{column}" is missing for {where}. A missing value {treatment}.')


def _one_arm(parts: Mapping[str, Part]) -> Iterator[Notice]:
    found = [
        f"{counted(len(lone), 'stratum', 'strata')} of {name} ({counted(int(lone.sum()), 'patient')})"
        for name, part in parts.items()
        if len(lone := part.table.sizes[part.table.sizes.min(axis=1) == 0])
    ]
    if found:
        message = f"There is only one arm in {listed(found)}. Events there do not compare the arms."
        yield Notice("one-arm-stratum", message)


def _missing_baselines(parts: Mapping[str, Part], plan: AnalysisPlan, options: Floats) -> Iterator[Notice]:
    absent = {
        name: np.isnan(mean_samples(part.data, -np.inf, options[BASELINE_UNTIL], True))
        for name, part in parts.items()
    }
    until = f"up to day {plan.baseline_days:g}"
    if without := [name for name in absent if absent[name].all()]:
        message = (
            f"No patient in {listed(without, 'or')} has a sample {until}, so nothing there is adjusted for the "
            "baseline biomarker. If baseline samples are dated later, but were taken before treatment, raise "
            "analysis.baseline_days."
        )
        yield Notice("no-baseline", message)
    if where := _among({name: marks for name, marks in absent.items() if name not in without}):
        message = (
            f"There is no sample {until} for {where}. A missing baseline biomarker takes the mean of the "
            "subgroup's others."
        )
        yield Notice("missing-baseline", message)


def _responses(parts: Mapping[str, Part], plan: AnalysisPlan, options: Floats) -> Iterator[Notice]:
    window = f"from week {min(plan.response_window):g} to week {max(plan.response_window):g}"
    left_out = []
    for name, part in parts.items():
        if (response := response_of(part.data, options)) is None or response.left_out is None:
            continue
        if response.z is None:
            measured = (part.table.sizes.sum(axis=0) - response.left_out).tolist()
            cause = f"the samples {window} do not vary within the arms, once the baseline is allowed for"
            if min(measured) < FEWEST_RESPONSES:
                needs = f"{FEWEST_RESPONSES} patients in each arm with a sample {window}"
                cause = f"it needs {needs}, and has {_by_arm(*measured)}"
            yield Notice("no-response", f"The response has no estimate in {name}: {cause}.")
        elif any(response.left_out):
            left_out.append(f"in {name}, {_by_arm(*response.left_out)}")
    if left_out:
        message = (
            f"The response leaves out the patients with no sample {window}: {'; '.join(left_out)}. "
            "Early deaths are among them."
        )
        yield Notice("response-left-out", message)


def _among(marked: Mapping[str, Bools]) -> str:
    """Such as "5 of 25 patients in S1 and 3 of 15 patients in S2". Empty if nobody is marked."""
    return listed(
        f"{marks.sum():,} of {counted(len(marks), 'patient')} in {name}"
        for name, marks in marked.items()
        if marks.any()
    )


def _by_arm(control: int, experimental: int) -> str:
    return f"{control:,} in the control arm and {experimental:,} in the experimental arm"
