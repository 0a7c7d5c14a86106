import numpy as np
import pytest
from scipy import stats

from core import InputError, analyse_study
from core.study.model import Study
from tests.core.design.monte_carlo import within_error

DESIGN = {"kind": "guided", "prevalence": [2 / 3, 1 / 3], "log_hazard_ratio": -0.5, "events": [40, 200]}
FIRST_BOUND = stats.norm.isf(0.0125 * (40 / 200) ** 2)


def summary(z, events, information=None, **more):
    se = (information or events / 4) ** -0.5
    return {"estimate": -z * se, "se": se, "events": events, **more}


def first(z1=1.5, z2=0.0, response=None, **look):
    return {"summary": {"S1": summary(z1, 40), "S2": summary(z2, 20, response_z=response)}, **look}


def later(z, events, information=None, **look):
    return {"summary": {"S1": summary(z, events, information)}, **look}


def analysed(*looks, **design):
    return analyse_study(Study(design=DESIGN | design, looks=looks))


def codes(analysis):
    return {notice.code for notice in analysis.notices}


@pytest.mark.parametrize(
    ("look", "kept", "selected"),
    [
        (first(0.76, 0.75), ("S1",), "S1"),
        (first(0.76, 0.76), ("S1", "S2"), "full"),
        (first(0.76, -2, response=1.65), ("S1", "S2"), "full"),
        (first(0.76, -2, response=1.64), ("S1",), "S1"),
        (first(0.75, 2), ("S2",), "none"),
        (first(0.75, 0), (), "none"),
    ],
)
def test_any_statistic_keeps_a_subgroup_and_the_largest_candidate_within_is_selected(look, kept, selected):
    [found] = analysed(look).looks
    assert (found.guided_selection.kept, found.selected) == (kept, selected)
    if selected == "none":
        assert (found.decision, found.z, found.efficacy, found.repeated_interval) == (
            "futility",
            None,
            None,
            None,
        )


def test_the_first_listed_wins_among_equals():
    for shares, selected in (({"S2": 0.5, "S1": 0.5}, "S2"), ({"S1": 0.5, "S2": 0.5}, "S1")):
        assert analysed(first(2, 1), alpha_shares=shares).looks[0].selected == selected


def test_a_union_adds_scores_and_spends_by_its_own_events():
    [look] = analysed(first(2, 1)).looks
    score, information = 2 * 10**0.5 + 5**0.5, 15
    bound = stats.norm.isf(0.0125 * (60 / 200) ** 2)
    assert (look.z, look.efficacy) == pytest.approx((score / information**0.5, bound))
    estimate, reach = -score / information, bound / information**0.5
    assert (look.repeated_interval.lower, look.repeated_interval.upper) == pytest.approx(
        (estimate - reach, estimate + reach)
    )


def test_the_last_bound_and_the_p_value_use_the_observed_information():
    analysis = analysed(first(), later(2.4, 200, information=44))
    joint = [[1, (10 / 44) ** 0.5], [(10 / 44) ** 0.5, 1]]

    def crossed(z):
        return 1 - stats.multivariate_normal.cdf([FIRST_BOUND, z], cov=joint)

    assert crossed(analysis.looks[1].efficacy) == pytest.approx(0.0125, abs=1e-7)
    assert analysis.inference.p_value == pytest.approx(crossed(2.4) / 0.5, abs=1e-7)
    assert (analysis.inference.rejected, analysis.inference.adjusted) == (True, None)


def test_information_that_has_not_grown_gets_the_bound_for_any_correlation():
    analysis = analysed(first(), later(1, 100, information=9), later(2.4, 200), timing=[0.5])
    spent = 0.0125 * np.array([0.04, 0.25, 1])
    assert [look.efficacy for look in analysis.looks[1:]] == pytest.approx(stats.norm.isf(np.diff(spent)))
    assert analysis.inference.p_value == pytest.approx((spent[1] + stats.norm.sf(2.4)) / 0.5)
    assert "irregular-look" in codes(analysis)


def test_conditional_power_against_drawn_paths():
    analysis = analysed(first(1.2), timing=[0.5])
    bounds, steps = analysis.design.efficacy[1:], np.array([15, 25])
    noise = np.random.default_rng(5).standard_normal((300_000, 2))
    power = analysis.conditional_power
    for benefit, found in ((0.5, power.planned), (1.2 / 10**0.5, power.observed)):
        z = (1.2 * 10**0.5 + np.cumsum(benefit * steps + np.sqrt(steps) * noise, axis=1)) / np.sqrt([25, 50])
        assert within_error((z >= bounds).any(axis=1), found)


def test_a_short_last_look_needs_final_and_a_look_with_all_the_events_is_last():
    with pytest.raises(InputError, match="mark it as final"):
        analysed(first(), later(1, 150))
    assert analysed(first(), later(1, 150, final=True)).looks[1].alpha_spent == pytest.approx(0.0125)
    early = analysed(first(), later(1, 205), timing=[0.5])
    assert (early.looks[1].decision, "early-last-look" in codes(early)) == ("futility", True)


def test_an_over_run_keeps_the_selection_and_flags_a_reversal():
    more = {"summary": {"S1": summary(2, 50), "S2": summary(3, 25)}, "overrun": True}
    analysis = analysed(first(3.5), more)
    [overrun] = analysis.overruns
    assert (analysis.looks[0].decision, overrun.look.selected, overrun.reverses) == ("efficacy", "S1", True)
    assert overrun.look.efficacy == pytest.approx(stats.norm.isf(0.0125 * (50 / 200) ** 2))


def test_the_committee_may_overrule_the_rule():
    analysis = analysed(first(0, 0, keep=["S2", "S1"], reason="Another trial"))
    chosen = analysis.looks[0].guided_selection
    assert (chosen.by_rule, chosen.kept, analysis.looks[0].selected) == ((), ("S1", "S2"), "full")
    assert "committee-selection" in codes(analysis)


@pytest.mark.parametrize(
    ("looks", "key", "words"),
    [
        (
            [first(keep=["S2"], reason="x")],
            "looks.1.keep",
            "Keep all the subgroups of S1 or the full population",
        ),
        ([first(keep=[], reason="x")], "looks.1.keep", "holds no population"),
        ([first(keep=["S3"], reason="x")], "looks.1.keep", "no subgroup"),
        ([first(keep=["S1"])], "looks.1.reason", "needs a reason"),
        ([first(), later(1, 200, keep=["S1"])], "looks.2.keep", "only the first look selects"),
    ],
)
def test_a_bad_choice_of_the_committee_is_refused(looks, key, words):
    with pytest.raises(InputError, match=words) as caught:
        analysed(*looks)
    assert caught.value.key == key


def test_the_threshold_design_says_that_it_ignores_the_committee():
    analysis = analysed(first(keep=["S1", "S2"], reason="x"), kind="threshold")
    assert analysis.looks[0].selected == "S1"
    assert any(notice.code == "key-not-used" and notice.prominent for notice in analysis.notices)
