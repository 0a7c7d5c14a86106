"""Unused events, proportional hazards and the path of the root."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from lifelines import CoxPHFitter
from lifelines.statistics import proportional_hazard_test
from scipy.stats import fisher_exact

from core.diagnostics import proportional_hazards, root_path, unused_events
from tests.core.diagnostics.situations import codes, situation_of, two_subgroups
from tests.core.estimation.brute_force import BruteForce, error_variance
from tests.core.estimation.cohorts import VISITS, simulated


@pytest.mark.parametrize(("unused", "events"), [([1, 9], [20, 22]), ([3, 3], [10, 10]), ([2, 0], [5, 0])])
def test_fisher(unused, events):
    expected = fisher_exact([unused, np.subtract(events, unused)]).pvalue
    assert unused_events.fisher_p_value(unused, events) == pytest.approx(expected)


@pytest.mark.parametrize(("lost", "code"), [((0, 12), "unused-events-differ"), ((6, 6), "events-unused")])
def test_unused_events_by_arm(lost, code):
    cohort = two_subgroups(1, visits=np.append(-0.1, VISITS))
    unsampled = np.concatenate(
        [np.flatnonzero(cohort.event & (cohort.arm == arm))[: lost[arm]] for arm in (0, 1)]
    )
    cohort = cohort.keep(np.ones(len(cohort), bool), ~np.isin(cohort.sample_patient, unsampled))
    finding = unused_events.check(situation_of(cohort))
    assert (codes(finding), finding.plots[0].series[1].y) == ([code], lost)
    assert not unused_events.check(situation_of(cohort, "cox")).concern


@pytest.mark.parametrize(("method", "columns"), [("cox", ["arm"]), ("cox-biomarker", ["arm", "value"])])
def test_the_schoenfeld_test_against_lifelines(method, columns):
    cohort = simulated(2, visits=VISITS[:1])
    table = pd.DataFrame(
        {"time": cohort.time, "event": cohort.event, "arm": cohort.arm, "value": cohort.sample_value}
    )
    table = table[["time", "event", *columns]]
    model = CoxPHFitter().fit(table, "time", "event", fit_options={"precision": 1e-12, "r_precision": 1e-15})
    expected = proportional_hazard_test(model, table, time_transform="rank").summary.loc["arm"]
    found = proportional_hazards.trend_of(cohort, method)
    assert (found.z**2, found.p_value) == pytest.approx((expected.test_statistic, expected.p), rel=1e-5)


def test_crossing_hazards_are_found():
    cohort = two_subgroups(3, 300)
    time = np.where(
        cohort.arm, np.random.default_rng(0).weibull(3, 300), np.random.default_rng(1).weibull(0.7, 300)
    )
    finding = proportional_hazards.check(situation_of(replace(cohort, time=time), "cox"))
    assert codes(finding) == ["hazards-not-proportional"]
    assert "rises with time in S1" in finding.answer


def test_the_path_is_made_of_roots_and_ends_where_the_derivative_is_singular():
    cohort = simulated([16, 149], 110, error_variance=2.25, visits=VISITS[[0, 1, 6, 10, 16]])
    path, brute = root_path.root_path(cohort), BruteForce(cohort)
    points = list(zip(path.association, path.estimate, path.variance, strict=True))
    assert path.folds
    assert path.variance[0] == 0 < path.variance[-1] < error_variance(cohort)
    assert max(np.abs(brute.score(*point)).max() for point in points) < 1e-4
    first, last = (np.linalg.det(brute.derivatives(*points[k])[:, :2]) for k in (0, -1))
    assert abs(last) < 1e-3 * first


def test_a_fold_is_explained_when_the_fallback_decides():
    situation = situation_of(two_subgroups(1, error_variance=25))
    finding = root_path.check(situation)
    assert situation.look.method == "cox-biomarker"
    assert "root-folds" in codes(finding)
    assert "Fold" in [guide.label for plot in finding.plots for guide in plot.guides]
