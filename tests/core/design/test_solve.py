import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from core.design.threshold.alternatives import fixed_trials, search_selection_probability
from core.problems import InputError
from core.study.model import DesignInputs, Spending, Study
from core.workflow.design import design_study

BASE = DesignInputs(prevalence=(2 / 3, 1 / 3), log_hazard_ratio=-0.5, events_per_information=(4.0, 4.0))


def solved(**changes):
    return design_study(Study(design=replace(BASE, **changes)))


def codes(design):
    return {notice.code for notice in design.notices}


def test_the_first_look_worked_by_hand():
    design = solved()
    assert design.threshold == pytest.approx(0.754071, abs=1e-6)
    assert design.information["S1"][0] == pytest.approx(9.097966, abs=1e-6)
    assert design.events[0] == 37
    assert design.selection["full"] == pytest.approx(design.selection["none"])


def test_a_hazard_ratio_stands_for_its_logarithm():
    assert solved(log_hazard_ratio=None, hazard_ratio=math.exp(-0.5)).events_exact == pytest.approx(
        solved().events_exact
    )


def test_fixed_events_with_m_make_selection_and_power_results():
    design = solved(events=(60, 300))
    assert design.max_information == pytest.approx(75)
    assert design.selection["S1"] == pytest.approx(
        stats.norm.sf(0.754071 - 0.5 * 15**0.5) * 0.6**0.5, abs=1e-6
    )
    assert design.power > 0.95
    assert not design.power_assumed


def test_fixed_events_alone_imply_m_and_warn_when_it_is_below_4():
    design = solved(events=(47, 206), events_per_information=None)
    assert design.events_per_information == pytest.approx((47 / 9.097966,) * 2)
    assert codes(design) == {"power-assumed"}
    assert "implied-m-below-4" in codes(solved(events=(30, 150), events_per_information=None))


def test_an_own_threshold_and_first_events_leave_the_last_events_to_be_solved():
    design = solved(threshold=0.0, events=(40,))
    assert design.selection["S1"] == pytest.approx(stats.norm.cdf(0.5 * 10**0.5) / 2)
    assert (design.events[0], design.power) == (40, pytest.approx(0.9))


def test_far_too_many_events_end_the_trial_at_the_first_look():
    design = solved(events=(400, 700))
    assert design.efficacy[0] == design.futility[0]
    assert design.efficacy[1] is None
    assert "ends-early" in codes(design)


def test_no_bound_falls_below_a_single_tests_and_the_unspent_alpha_is_reported():
    design = solved(threshold=2.5, events=(40, 400))
    assert design.efficacy[-1] == pytest.approx(stats.norm.isf(0.025))
    assert design.alpha_spent[-1] < 2 * stats.norm.sf(2.5)
    assert "alpha-unspent" in codes(design)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"prevalence": (0.5, 0.5), "selection_probability": 0.95}, "selection_probability", "Lower"),
        ({"selection_probability": 0.25}, "selection_probability", "above 0.25"),
        ({"prevalence": (0.6, 0.3)}, "prevalence", "add up"),
        ({"prevalence": (60, 40)}, "prevalence", "0.6"),
        ({"log_hazard_ratio": 0.5}, "log_hazard_ratio", "negative"),
        ({"log_hazard_ratio": -0.001}, "power", "larger effect"),
        ({"hazard_ratio": 0.9}, "hazard_ratio", "disagree"),
        ({"alpha": 2.5}, "alpha", "0.025"),
        ({"events": (47, 60)}, "events", "above 70"),
        ({"events_per_information": None}, "events_per_information", "calibrate"),
        ({"timing": (0.1,)}, "timing", "later"),
        ({"timing": (0.7, 0.6)}, "timing", "rising"),
        ({"threshold": -1.0}, "threshold", "Raise"),
        ({"subgroups": ("Full", "B")}, "subgroups", "reserved"),
        (
            {"alpha_spending": Spending("custom", cumulative=(0.01, 0.025))},
            "alpha_spending.cumulative",
            "end at 1",
        ),
        ({"beta_spending": Spending("hwang-shih-decani")}, "beta_spending.parameter", "needs"),
    ],
)
def test_inputs_with_no_design_name_what_to_change(changes, key, words):
    with pytest.raises(InputError, match=words) as caught:
        solved(**changes)
    assert caught.value.key == f"design.{key}"


@given(
    first=st.floats(0.001, 0.999),
    alpha=st.floats(1e-6, 0.49),
    power=st.floats(0.3, 0.9999),
    psi=st.floats(0.2501, 0.9999),
    family=st.sampled_from(["power", "obrien-fleming", "pocock"]),
    futility=st.sampled_from(["binding", "non-binding", "none"]),
    timing=st.sampled_from([(), (0.5,), (0.8, 0.9999)]),
)
def test_any_inputs_give_the_power_asked_for_or_a_message(first, alpha, power, psi, family, futility, timing):
    spending = {"alpha_spending": Spending(family), "beta_spending": Spending(family)}
    chosen = {
        "alpha": alpha,
        "power": power,
        "selection_probability": psi,
        "futility": futility,
        "timing": timing,
    }
    try:
        design = solved(prevalence=(first, 1 - first), **chosen, **spending)
    except InputError as error:
        assert error.key.startswith("design.")
    else:
        assert design.power == pytest.approx(power, abs=1e-6)
        assert design.alpha_spent[-1] <= alpha
        assert sum(design.selection.values()) == pytest.approx(1, abs=1e-7)


def test_fixed_trials_follow_schoenfelds_formula():
    design = solved()
    everyone, first = fixed_trials(design)
    drift = stats.norm.isf(0.025) + stats.norm.ppf(design.overall_power)
    assert first.events_exact == pytest.approx(4 * (drift / 0.5) ** 2)
    assert everyone.events_exact == pytest.approx(first.events_exact * 9 / 4)


def test_the_search_over_psi_beats_a_design_with_the_same_chance_of_success():
    design = solved()
    search = search_selection_probability(BASE, design, design.overall_power)
    assert search.best.design.overall_power == pytest.approx(design.overall_power, abs=1e-4)
    assert search.best.design.expected_events < design.expected_events
    with pytest.raises(InputError, match="No selection probability"):
        search_selection_probability(BASE, design, 0.99999)
