"""Both Cox fits against lifelines, and against cases worked by hand."""

import math

import numpy as np
import pandas as pd
import pytest
from lifelines import CoxPHFitter, CoxTimeVaryingFitter

from core.estimation.fit import fit_subgroup
from core.study.model import AnalysisPlan
from tests.core.estimation.cohorts import cohort_of, counting_process, in_whole_weeks, simulated

TIGHT = {"precision": 1e-12, "r_precision": 1e-15}
COHORTS = {"no ties": simulated(4, 70), "ties": in_whole_weeks(simulated(5, 90, 1.0))}


def by_lifelines(cohort, columns, ties):
    table = pd.DataFrame(counting_process(cohort), columns=["id", "start", "stop", "event", "arm", "value"])
    if ties == "breslow":
        # lifelines has only Efron's rule. A stratum for each event, with its whole risk set, is Breslow's.
        strata = []
        for case, now in table.stop[table.event].items():
            rows = table[(table.start < now) & (table.stop >= now)]
            strata.append(
                rows.assign(event=rows.index == case, stratum=case, stop=2.0 - (rows.index == case))
            )
        table = pd.concat(strata, ignore_index=True)[["stop", "event", "stratum", *columns]]
        return CoxPHFitter().fit(table, "stop", "event", strata="stratum", fit_options=TIGHT)
    table = table[["id", "start", "stop", "event", *columns]]
    return CoxTimeVaryingFitter().fit(table, "event", id_col="id", fit_options=TIGHT)


@pytest.mark.parametrize(("name", "ties"), [("no ties", "efron"), ("ties", "efron"), ("ties", "breslow")])
@pytest.mark.parametrize(("method", "columns"), [("cox", ["arm"]), ("cox-biomarker", ["arm", "value"])])
def test_against_lifelines(name, ties, method, columns):
    found = fit_subgroup(COHORTS[name], method, AnalysisPlan(ties=ties))
    expected = by_lifelines(COHORTS[name], columns, ties)
    assert found.estimate == pytest.approx(expected.params_["arm"], abs=1e-7)
    assert found.se == pytest.approx(expected.standard_errors_["arm"], abs=1e-7)
    assert found.association == pytest.approx(expected.params_.get("value"), abs=1e-7)


def test_three_events_by_hand():
    # With r = exp(θ) the likelihood is r/(2r + 1) · 1/(r + 1) · 1, which is largest where 2r² = 1.
    found = fit_subgroup(cohort_of((1, 1, 1), (2, 1, 0), (3, 1, 1)), "cox", AnalysisPlan())
    r = math.sqrt(0.5)
    assert found.estimate == pytest.approx(math.log(r))
    assert found.information == pytest.approx(2 * r / (2 * r + 1) ** 2 + r / (r + 1) ** 2)


@pytest.mark.parametrize("time", [0.0, 1.0])
def test_tied_events_by_hand(time):
    # Two of three experimental patients and one of three controls: r²/(3r + 3)³ is largest at r = 2.
    patients = [(time, 1, 1), (time + 4e-10, 1, 1), (time + 8e-10, 1, 0), (time, 0, 1), (2, 0, 0), (2, 0, 0)]
    found = fit_subgroup(cohort_of(*patients), "cox", AnalysisPlan())
    assert (found.estimate, found.information) == pytest.approx((math.log(2), 2 / 3))


def test_a_large_but_finite_effect_is_estimated():
    # One of two experimental patients and two of 4,000 controls, all at once: 2r/(2r + 4000) = 1/3.
    patients = [(1, 1, 1), (2, 0, 1), (1, 1, 0), (1, 1, 0), *[(2, 0, 0)] * 3998]
    assert fit_subgroup(cohort_of(*patients), "cox", AnalysisPlan()).estimate == pytest.approx(math.log(1000))


def test_the_biomarker_by_hand():
    # In each arm, two of three patients at level 1 and one of three at level 0 have the event.
    levels = [(1, 1), (1, 1), (0, 1), (1, 0), (0, 0), (0, 0)]
    patients = [(1, event, arm, [(0, level)]) for arm in (0, 1) for event, level in levels]
    found = fit_subgroup(cohort_of(*patients), "cox-biomarker", AnalysisPlan())
    assert (found.association, found.estimate, found.information) == pytest.approx((np.log(2), 0, 1.5))
