"""lifelines confirms the very number that is shown, and notices one that is wrong."""

from dataclasses import replace

import numpy as np
import pytest

from core.diagnostics.second_opinion import second_opinion
from core.estimation.fit import fit_cohort, fit_populations
from core.report.blocks import Callout
from core.report.interim.second_opinion import opinion_blocks, opinion_sentence, opinion_table
from core.study.model import AnalysisPlan
from tests.core.estimation.cohorts import cohort_of, simulated

COHORT = simulated(3, 200, prevalence=0.6)
# Quarters, each blurred by rounding error: so many ties that the two rules for them differ clearly.
TIED = replace(COHORT, time=np.ceil(COHORT.time * 4) / 4 + np.arange(200) * 1e-13)


def ours(cohort, ties="breslow"):
    return fit_populations(cohort, "cox", AnalysisPlan(ties=ties), [0.6, 0.4])


@pytest.mark.parametrize(("ties", "other"), [("breslow", "efron"), ("efron", "breslow")])
def test_each_rule_for_ties_is_checked_as_itself(ties, other):
    found = second_opinion(TIED, ours(TIED, ties), ties)
    assert [(each.subgroup, each.agrees) for each in found] == [("S1", True), ("S2", True)]
    assert [each.second_estimate for each in found] == pytest.approx(
        [each.estimate for each in found], abs=1e-6
    )
    assert not any(each.agrees for each in second_opinion(TIED, ours(TIED, other), ties))


def test_a_small_error_or_a_lost_estimate_is_a_failed_check():
    [right] = second_opinion(COHORT, {"S2": ours(COHORT)["S2"]}, "breslow")
    assert "same estimate and standard error in 1 subgroup fit." in opinion_sentence({"Look 1": [right]})
    for change in (
        {"estimate": right.estimate + 1e-3},
        {"se": right.se * 1.001},
        {"estimate": None, "se": None},
    ):
        opinions = {"Look 1": [right], "Look 2": [replace(right, **change)]}
        first = opinion_blocks(opinions)[0]
        assert isinstance(first, Callout)
        assert (first.tone, "S2 at look 2" in first.text) == ("bad", True)
        assert [row[-1] for row in opinion_table(opinions).rows] == ["Yes", "No"]


@pytest.mark.parametrize("ties", ["breslow", "efron"])
def test_tiny_cohorts_agree_on_whether_there_is_an_estimate(ties):
    random, seen = np.random.default_rng(1), set()
    for _ in range(12):
        cohort = cohort_of(
            *zip(random.integers(0, 5, 6), random.random(6) < 0.6, random.integers(0, 2, 6), strict=True)
        )
        fits = fit_cohort(cohort, "cox", AnalysisPlan(ties=ties))
        seen.add(fits["S1"].status)
        assert all(each.agrees for each in second_opinion(cohort, fits, ties))
    assert seen == {"ok", "separation", "too few events"}
