"""Leaving out one patient."""

from dataclasses import replace

import numpy as np
import pytest

from core.diagnostics import influence, leave_out
from core.diagnostics.residuals import residuals_of
from core.diagnostics.situation import NotChecked
from core.estimation.fit import fit_subgroup
from core.study.model import AnalysisPlan
from tests.core.diagnostics.situations import codes, situation_of, two_subgroups
from tests.core.estimation.cohorts import simulated


def without(cohort, i):
    return cohort.keep(np.arange(len(cohort)) != i)


def test_the_finding_is_that_of_analysing_again_without_each_patient():
    seen = set()
    for seed in range(5):
        situation = situation_of(cohort := two_subgroups(seed, 90), "cox")
        base, finding = situation.look, influence.check(situation)
        looks = [situation_of(without(cohort, i), "cox").look for i in range(90)]
        changed = any((look.selected, look.decision) != (base.selected, base.decision) for look in looks)
        assert codes(finding) == ["decision-rests-on-one-patient"] * changed
        seen.add(changed)

        names = [base.selected if f"S{j + 1}" in base.kept else f"S{j + 1}" for j in cohort.subgroup]
        moves = [
            look.populations[name].z - base.populations[name].z
            for look, name in zip(looks, names, strict=True)
        ]
        (plot,) = finding.plots
        shown = {
            plot.categories[int(x)]: y for bars in plot.series for x, y in zip(bars.x, bars.y, strict=True)
        }
        assert shown == pytest.approx({patient: moves[list(cohort.ids).index(patient)] for patient in shown})
        assert sorted(map(abs, shown.values())) == pytest.approx(sorted(map(abs, moves))[-10:])
        assert not any(patient in notice.message for patient in cohort.ids for notice in finding.notices)
    assert seen == {True, False}


@pytest.mark.parametrize("method", ["conditional-score", "cox", "cox-biomarker"])
def test_the_screen_predicts_real_refits(method):
    cohort, plan = simulated(1, 200), AnalysisPlan()
    fit = fit_subgroup(cohort, method, plan)
    real = [fit.estimate - fit_subgroup(without(cohort, i), method, plan).estimate for i in range(200)]
    assert np.linalg.norm(residuals_of(cohort, fit).influence - real) < 0.1 * np.linalg.norm(real)


def test_a_screened_cohort_says_so_and_finds_the_same_patients(monkeypatch):
    situation = situation_of(two_subgroups(2))
    in_full = influence.check(situation)
    monkeypatch.setattr(leave_out, "LARGEST_IN_FULL", 10)
    screened = influence.check(situation)
    assert "only the 24" in screened.answer
    assert screened.plots[0].categories[:3] == in_full.plots[0].categories[:3]


def test_a_recorded_decision_that_the_data_no_longer_give_is_not_tested():
    situation = situation_of(two_subgroups(2, theta=-2))
    with pytest.raises(NotChecked, match="no longer"):
        influence.check(replace(situation, cohort=two_subgroups(2, theta=2)))
