import numpy as np
import pytest
from scipy import stats

from core import InputError, design_study
from core.study.model import Study
from tests.core.design.monte_carlo import within_error

BASE = {"kind": "guided", "prevalence": [2 / 3, 1 / 3], "log_hazard_ratio": -0.5}
FAMILIES = [
    {"family": "power", "parameter": 3},
    "obrien-fleming",
    "pocock",
    {"family": "hwang-shih-decani", "parameter": -2},
    {"family": "custom", "cumulative": [0.0, 0.2, 0.5, 1.0]},
]


def guided(**changes):
    return design_study(Study(design=BASE | changes))


def first_crossings(information, bounds, benefit, trials=400_000):
    """Brownian paths, with no code in common with the boundaries."""
    steps = np.diff([0, *information])
    noise = np.random.default_rng(3).standard_normal((trials, len(steps)))
    z = np.cumsum(benefit * steps + np.sqrt(steps) * noise, axis=1) / np.sqrt(information)
    return np.maximum.accumulate(z >= [np.inf if b is None else b for b in bounds], axis=1)


def test_two_looks_worked_with_the_bivariate_normal():
    design = guided(events=[40, 200])
    spent = 0.0125 * (40 / 200) ** 2
    assert design.efficacy[0] == pytest.approx(stats.norm.isf(spent))
    joint = [[1, 0.2**0.5], [0.2**0.5, 1]]
    assert 1 - stats.multivariate_normal.cdf(design.efficacy, cov=joint) == pytest.approx(0.0125, abs=1e-7)
    means = 0.5 * np.sqrt([10, 50])
    assert design.power == pytest.approx(
        1 - stats.multivariate_normal.cdf(design.efficacy, means, joint), abs=1e-6
    )
    assert design.candidates["full"].events == (60, 200)
    assert design.futility == (None, None)


@pytest.mark.parametrize("spending", FAMILIES)
def test_each_candidate_spends_its_share_and_the_first_has_its_power(spending):
    shares = {"A": 0.5, "B+A": 0.2, "full": 0.3}
    three = {"subgroups": ["A", "B", "C"], "prevalence": [0.6, 0.25, 0.15], "alpha_shares": shares}
    design = guided(**three, timing=[0.7, 0.85], alpha_spending=spending, alpha=0.05)
    assert list(design.candidates) == ["A", "A+B", "full"]
    for name, found in design.candidates.items():
        crossed = first_crossings(design.information[name], found.efficacy, 0)
        assert found.alpha_spent[-1] == pytest.approx(0.05 * found.share)
        assert all(within_error(crossed[:, k], found.alpha_spent[k]) for k in range(4))
    assert within_error(first_crossings(design.information["A"], design.efficacy, 0.5)[:, -1], 0.9)


def test_many_subgroups_and_looks():
    timing = np.linspace(0.6, 0.96, 10)
    design = guided(
        subgroups=list("ABCDEFG"), prevalence=[0.7] + [0.05] * 6, selection_probability=0.2, timing=timing
    )
    assert design.looks == 12
    assert within_error(first_crossings(design.information["A"], design.efficacy, 0)[:, -1], 0.0125)


def test_unequal_allocation_needs_more_events():
    assert guided(allocation_ratio=2).events_exact == pytest.approx(
        np.multiply(guided().events_exact, 4.5 / 4)
    )


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"alpha_shares": {"S1": 0.7, "full": 0.5}}, "alpha_shares", "add up to 1.2. Lower them"),
        ({"alpha_shares": {"S1": 0.5, "ful": 0.5}}, "alpha_shares", 'Did you mean "full"'),
        ({"alpha_shares": {"S1": 0.5, "full": 0.2, "S1+S2": 0.2}}, "alpha_shares", "two names"),
        ({"alpha_shares": {"S1": -0.5}}, "alpha_shares", "write half as 0.5"),
        ({"alpha_shares": {"full": 1}}, "alpha_shares", "Give it a share"),
        ({"keep_if": {"logrank": 1}}, "keep_if", 'Did you mean "log-rank"'),
        ({"allocation_ratio": 0}, "allocation_ratio", "from 0.1 to 10"),
        ({"events": [100, 90]}, "events", "Raise the last look's events above 100"),
        ({"timing": [0.1]}, "timing", "Move it later"),
        ({"events": [400]}, "events", "Lower the first look's events"),
    ],
)
def test_bad_input_names_its_key_and_the_remedy(changes, key, words):
    with pytest.raises(InputError, match=words) as caught:
        guided(**changes)
    assert caught.value.key == f"design.{key}"


@pytest.mark.parametrize(("kind", "method"), [("guided", "cox"), ("threshold", "log-rank")])
def test_a_kind_refuses_the_method_of_the_other(kind, method):
    with pytest.raises(InputError, match="cannot decide by") as caught:
        design_study(Study(design=BASE | {"kind": kind, "events": [40, 200]}, analysis={"method": method}))
    assert caught.value.key == "analysis.method"
