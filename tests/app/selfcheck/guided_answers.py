"""The self-check's cases for the guided design."""

import math
from functools import partial

import numpy as np
from lifelines.statistics import logrank_test

import resources
from tests.app.selfcheck import fits, guided
from tests.app.selfcheck.case import INTEGRATED, case, typed_look
from tests.app.selfcheck.guided import BENEFIT, OwnTest
from tests.app.selfcheck.integrals import THRESHOLD
from tests.core.estimation import plain_log_rank

FIRST, SECOND = "RAS wild type", "RAS mutant"
PLAIN = "Separate code that sums the log-rank test and the response from their definitions"
RESPONSE_THRESHOLD, WINDOW_YEARS = 1.645, (4 * 7 / fits.YEAR, 13 * 7 / fits.YEAR)

guided_case = partial(case, guided=True)


def guided_cases():
    early, late = guided.planned()
    test = guided.at_events(early, late)
    yield guided_case(
        *("design", "Guided design", INTEGRATED, "design", []),
        ("Events at the first look", "events_exact.0", early, 1e-4),
        ("Events at the last look", "events_exact.1", late, 0.01),
        ("Boundary, first look", "efficacy.0", test.early, 1e-4),
        ("Boundary, last look", "efficacy.1", test.late, 1e-4),
        ("α spent at the first look", "alpha_spent.0", test.alpha_spent, 1e-6),
    )
    yield _typed_trial(math.ceil(late))
    yield from _example(math.ceil(late))


def _typed_trial(planned):
    first = typed_look({FIRST: (-0.58, 0.33, 35), SECOND: (0.1, 0.4, 25)})
    both = f"looks=[{first}, {typed_look({FIRST: (-0.4, 0.15, planned)})}]"
    test = OwnTest(35 / planned, 0.33**-2, 0.15**-2)
    return guided_case(
        *("design", "A guided trial, from typed summaries", INTEGRATED, "analyse", [both]),
        ("Selected", "looks.0.selected", FIRST, 0),
        ("Boundary, first look", "looks.0.efficacy", test.early, 1e-4),
        ("Boundary, last look", "looks.1.efficacy", test.late, 1e-4),
        ("Decision", "looks.1.decision", "efficacy", 0),
        ("Stage-wise p-value", "p_value", test.p_value(0.4 / 0.15), 1e-6),
        ("Repeated interval, lower limit", "looks.1.repeated_interval.lower", -0.4 - 0.15 * test.late, 1e-4),
        ("Repeated interval, upper limit", "looks.1.repeated_interval.upper", -0.4 + 0.15 * test.late, 1e-4),
    )


def _example(planned):
    own = f"populations.{FIRST}"
    (z, information, estimate, se), response, patients = _subgroup("Wild type")
    time, event, arm = (np.array([patient[k] for patient in patients]) for k in range(3))
    textbook = logrank_test(time[arm == 0], time[arm == 1], event[arm == 0], event[arm == 1])
    unadjusted = ["analysis.strata=[]", "analysis.covariates=[]", "analysis.baseline_biomarker=false"]
    yield guided_case(
        *("estimators", "Log-rank test", "lifelines, logrank_test", "fit", unadjusted),
        ("Z", f"{own}.z", math.sqrt(textbook.test_statistic), 1e-6),  # the experimental arm does better
    )
    yield guided_case(
        *("estimators", "Adjusted log-rank test, and the response", PLAIN, "fit", []),
        ("Z", f"{own}.z", z, 1e-6),
        ("Information", f"{own}.information", information, 1e-6),
        ("Estimate", f"{own}.estimate", estimate, 1e-6),
        ("Standard error", f"{own}.se", se, 1e-6),
        ("Response", f"{own}.response.estimate", response[0], 1e-6),
        ("Its standard error", f"{own}.response.se", response[1], 1e-6),
    )
    (other_z, *_), other_response, _ = _subgroup("Mutant")
    test = OwnTest(event.sum() / planned, information, planned * information / event.sum())
    assert (
        other_z < THRESHOLD < z < test.early and -other_response[0] / other_response[1] < RESPONSE_THRESHOLD
    )
    yield guided_case(
        *(
            "window",
            "The guided example's interim look",
            f"{PLAIN}, and the separate integration",
            "analyse",
            [],
        ),
        ("Selected", "looks.0.selected", FIRST, 0),
        ("Decision", "looks.0.decision", "continue", 0),
        ("Z", "looks.0.z", z, 1e-6),
        ("Z of the dropped subgroup", f"looks.0.statistics.{SECOND}.log-rank", other_z, 1e-6),
        ("Boundary", "looks.0.efficacy", test.early, 1e-4),
        ("Conditional power, planned", "conditional_power.planned", test.onward(z, test.late, BENEFIT), 1e-4),
    )


def _subgroup(ras):
    """Its adjusted test, its response and its patients."""
    rows = fits.example_rows(resources.GUIDED_EXAMPLE, RAS=ras)
    patients = fits.example_patients(resources.GUIDED_EXAMPLE, RAS=ras)
    time, event, arm = (np.array([patient[k] for patient in patients]) for k in range(3))
    covariates = np.column_stack([rows.Age, plain_log_rank.baselines(patients)])
    test = plain_log_rank.log_rank((time, event, arm, rows.ECOG.to_numpy(), covariates))
    return test, plain_log_rank.response(patients, *WINDOW_YEARS), patients
