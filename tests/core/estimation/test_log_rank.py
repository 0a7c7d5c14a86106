"""The log-rank test against a case by hand, lifelines and its plain twin."""

from dataclasses import replace

import numpy as np
import pytest
from lifelines.statistics import logrank_test

from core.estimation.estimate import Estimate, with_unions
from core.estimation.fit import fit_notices, fit_populations, fit_subgroup, kernel_of
from core.estimation.inputs import arrays_of, options_of
from core.estimation.log_rank import SCORE, SCORE_VARIANCE, score_log_rank
from core.estimation.signature import ESTIMATE, SE
from core.problems import InputError
from core.study.model import AnalysisPlan
from tests.core.estimation import plain_log_rank as plain
from tests.core.estimation.cohorts import cohort_of, in_whole_weeks, patients_of, simulated

TEXTBOOK = AnalysisPlan("log-rank", baseline_biomarker=False)
ADJUSTED = AnalysisPlan("log-rank", strata=("site", "stage"), covariates=("age", "smoker"))


def trial(seed, patients=140):
    """With ties, missing values, a stratum of one patient, and a level of text that one arm lacks."""
    cohort, random = in_whole_weeks(simulated(seed, patients, prevalence=0.6)), np.random.default_rng(seed)
    site = random.choice(np.array(["north", "south", ""], object), patients)
    smoker = random.choice(np.array(["yes", "no", ""], object), patients)
    site[0], smoker[np.flatnonzero(cohort.arm)[:6]] = "island", "a pipe"
    age = np.where(random.random(patients) < 0.1, np.nan, random.normal(60, 9, patients))
    factors = {"site": site, "stage": random.choice([1.0, np.nan], patients), "age": age, "smoker": smoker}
    return replace(cohort, factors=factors).keep(
        np.ones(patients, bool), random.random(len(cohort.sample_time)) < 0.9
    )


def by_formula(cohort):
    site, stage, age, smoker = cohort.factors.values()
    stratum = np.unique([f"{a} {b}" for a, b in zip(site, stage, strict=True)], return_inverse=True)[1]
    columns = [np.nan_to_num(age, nan=np.nanmean(age)), *(smoker == level for level in set(smoker))]
    x = np.column_stack([*columns, plain.baselines(patients_of(cohort))])
    return cohort.time, cohort.event, cohort.arm, stratum, x


def fitted(cohort, plan=TEXTBOOK):
    return fit_populations(cohort, "log-rank", plan, [0.6, 0.4])


def numbers(found):
    return found.z, found.information, found.estimate, found.se


def messages(cohort, plan):
    return {notice.code: notice.message for notice in fit_notices(cohort, "log-rank", plan, ["S1"])}


def test_by_hand_with_a_tie():
    # Time 1: two of four die, one in each arm. Time 2: the control patient dies, of one in each arm.
    found = fitted(cohort_of((1, 1, 0), (1, 1, 1), (2, 1, 0), (3, 0, 1)))["S1"]
    assert (found.score, found.information) == pytest.approx((0.5, 2 / 4 * 2 / 3 + 1 / 4))
    assert (found.estimate, found.se) == pytest.approx((np.log(1 / 2), (3 * 2 / 9) ** -0.5))
    assert found.response is None


@pytest.mark.parametrize("seed", range(3))
def test_with_no_covariates_it_is_the_test_of_lifelines_and_the_estimate_of_cox(seed):
    cohort = in_whole_weeks(simulated(seed, 200))
    found, cox = fit_subgroup(cohort, "log-rank", TEXTBOOK), fit_subgroup(cohort, "cox", AnalysisPlan())
    one = cohort.arm == 1
    theirs = logrank_test(cohort.time[one], cohort.time[~one], cohort.event[one], cohort.event[~one])
    assert found.z**2 == pytest.approx(theirs.test_statistic, rel=1e-10)
    assert (found.estimate, found.se) == pytest.approx((cox.estimate, cox.se), abs=1e-8)
    assert found.z * found.estimate < 0


@pytest.mark.parametrize("seed", range(3))
def test_subgroups_and_their_union_follow_the_formulas(seed):
    cohort = trial(seed)
    found, parts = fitted(cohort, ADJUSTED), [by_formula(cohort.of_subgroup(j)) for j in (0, 1)]
    for name, inside in {"S1": parts[:1], "S2": parts[1:], "full": parts}.items():
        assert numbers(found[name]) == pytest.approx(plain.log_rank(*inside), abs=1e-8)
    assert with_unions(found, cohort.subgroups, [0.6, 0.4]) == found


def test_the_simulator_gets_what_an_analysis_gets():
    cohort = trial(1).of_subgroup(0)
    found, arguments = (
        fit_subgroup(cohort, "log-rank", ADJUSTED),
        (arrays_of(cohort, ADJUSTED), options_of(ADJUSTED)),
    )
    assert score_log_rank(*arguments)[[SCORE, SCORE_VARIANCE]].tolist() == [found.score, found.information]
    assert kernel_of("log-rank")(*arguments)[[ESTIMATE, SE]].tolist() == [found.estimate, found.se]


def test_units_names_order_and_redundant_covariates_change_nothing():
    cohort = trial(4)
    expected, factors = numbers(fitted(cohort, ADJUSTED)["full"]), cohort.factors
    order = np.random.default_rng(1).permutation(len(cohort))
    patients = patients_of(cohort)
    shuffled = replace(
        cohort_of(*(patients[i] for i in order)),
        subgroup=cohort.subgroup[order],
        factors={name: values[order] for name, values in factors.items()},
    )
    renamed = np.array([name[::-1] + "x" for name in factors["smoker"]], object)
    for changed in (
        shuffled,
        replace(cohort, time=cohort.time + order * 1e-12),
        replace(cohort, sample_value=1e-9 * cohort.sample_value + 1e-6),
        replace(cohort, factors=factors | {"age": 1e7 * factors["age"] + 1e12, "smoker": renamed}),
    ):
        assert numbers(fitted(changed, ADJUSTED)["full"]) == pytest.approx(expected, abs=1e-7)
    more = {
        "months": 12 * factors["age"],
        "same": np.full(140, 0.1),
        "none": np.full(140, np.nan),
        "site2": factors["site"],
    }
    plan = replace(ADJUSTED, covariates=(*more, *ADJUSTED.covariates))
    assert numbers(fitted(replace(cohort, factors=factors | more), plan)["full"]) == pytest.approx(
        expected, abs=1e-7
    )


def test_under_separation_z_stands():
    found = fitted(cohort_of((1, 1, 0), (2, 1, 0), (3, 1, 0), (4, 0, 1)))
    shares = np.array([1 / 4, 1 / 3, 1 / 2])
    for name in ("S1", "full"):
        assert (found[name].status, found[name].estimate, found[name].se) == ("separation", None, None)
        assert found[name].z == pytest.approx(shares.sum() / np.sqrt(shares @ (1 - shares)))
    assert "Z stands" in found["S1"].advice


@pytest.mark.parametrize(
    ("others", "score", "variance", "advice"),
    [
        ([], 0, 0, "no patients"),
        ([(1, 1, 0), (2, 1, 0), (3, 1, 0)], 0, 0, "nothing to compare"),
        ([(1, 1, 0), (1, 1, 1), (1, 1, 1)], 0, 0, "No event tells the arms apart"),
        ([(1, 1, 0), (2, 0, 1)], 0.5, 0.25, "has 1"),
    ],
)
def test_a_subgroup_with_too_few_events_has_no_z_and_adds_what_it_has(others, score, variance, advice):
    cohort = cohort_of(*patients_of(simulated(1, 60)), *others)
    found = fitted(replace(cohort, subgroup=(np.arange(len(cohort)) >= 60).astype(int)))
    first, second, full = found.values()
    assert (second.status, *numbers(second)) == ("too few events", None, None, None, None)
    assert advice in second.advice
    assert (full.score, full.information) == pytest.approx(
        (first.score + score, first.information + variance)
    )
    assert (full.estimate == first.estimate) == (variance == 0)


def test_covariates_that_leave_no_information_are_dropped_with_a_warning():
    random, plan, seen = np.random.default_rng(1), replace(TEXTBOOK, covariates=("a", "b")), set()
    for _ in range(60):
        cohort = cohort_of(*[(1 + i, 1, arm) for i, arm in enumerate(random.permutation(8) % 2)])
        x = random.normal(size=(8, 2))
        cohort = replace(cohort, factors={"a": x[:, 0], "b": x[:, 1]})
        _, v, _, gain = plain.terms(cohort.time, cohort.event, cohort.arm, np.zeros(8), x, 0)
        found, unadjusted = fitted(cohort, plan)["S1"], fitted(cohort)["S1"]
        message = messages(cohort, plan).get("covariates-dropped", "")
        assert (found.z == unadjusted.z) == (gain >= v) == ("from the test" in message)
        if found.ok and unadjusted.estimate:
            assert (found.estimate == unadjusted.estimate) == bool(message)
        seen.add(message)
    assert len(seen) == 3


def test_typed_summaries_add_their_scores():
    typed = {"S1": (-0.5, 0.25), "S2": (0.2, 0.5)}
    parts = {
        name: Estimate("log-rank", "ok", 30, estimate=value, se=se) for name, (value, se) in typed.items()
    }
    full = with_unions(parts, ("S1", "S2"), [0.1, 0.9])["full"]
    assert numbers(full) == pytest.approx((7.2 / 20**0.5, 20, -0.36, 20**-0.5))


def test_what_was_made_do_with_is_reported():
    cohort = cohort_of(*[(1 + i, 1, i % 2, [(0, i)] if i else []) for i in range(30)])
    factors = {
        "site": np.array(["", "far", *["near"] * 28], object),
        "stage": np.ones(30),
        "age": np.r_[np.nan, np.nan, np.arange(28) % 5],
        "smoker": np.array(["yes", "no", "no"] * 10, object),
    }
    found = messages(replace(cohort, factors=factors), ADJUSTED)
    expected = {
        "few-patients-per-covariate": "15 patients for 3 covariates",
        "missing-stratum": '"site" is missing for 1 of 30 patients in S1',
        "missing-covariate": '"age" is missing for 2 of 30 patients in S1. A missing value takes its subgroup\'s mean',
        "one-arm-stratum": "2 strata of S1 (2 patients)",
        "missing-baseline": "1 of 30 patients",
        "no-response": "has 0 in the control arm",
    }
    assert {code: expected[code] in message for code, message in found.items()} == dict.fromkeys(
        expected, True
    )
    assert messages(cohort_of(*[(1 + i, 1, i % 2) for i in range(30)]), AnalysisPlan("log-rank")) == {}


def test_a_column_that_cannot_be_a_covariate_is_refused():
    cohort, plan = simulated(1, 300), replace(TEXTBOOK, covariates=("label",))
    for factors, words in (({}, "without the column"), ({"label": cohort.ids}, "300 different values")):
        with pytest.raises(InputError, match=words) as error:
            fitted(replace(cohort, factors=factors), plan)
        assert error.value.key == "analysis.covariates"


def test_dropped_covariates_get_one_warning_however_many_unions_they_touch():
    random, plan, seen = np.random.default_rng(1), replace(TEXTBOOK, covariates=("a", "b")), []
    for _ in range(60):
        arms = [*random.permutation(8) % 2, *[0, 1] * 4]
        cohort = cohort_of(*[(1 + i, i < 8, arm) for i, arm in enumerate(arms)])
        # Only the first subgroup has events, so each union that holds it shares its fate.
        cohort = replace(
            cohort,
            subgroups=tuple("ABCDE"),
            subgroup=np.r_[np.zeros(8), np.repeat([1, 2, 3, 4], 2)].astype(cohort.subgroup.dtype),
            factors={"a": random.normal(size=16), "b": random.normal(size=16)},
        )
        seen += [n.message for n in fit_notices(cohort, "log-rank", plan) if "no standard error" in n.message]
    assert seen and all(
        text.startswith("In A, the full population and 14 unions of subgroups") for text in seen
    )
