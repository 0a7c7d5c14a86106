import pytest
from scipy import stats

from core.monitoring.decision import decide
from core.monitoring.inference import conditional_power, infer
from core.monitoring.schedule import require_enough_events
from core.problems import InputError
from core.study.model import Spending
from tests.core.design.monte_carlo import draw
from tests.core.monitoring.looks import design_with, estimate, first_look


def codes(look):
    return {notice.code for notice in look.notices}


@pytest.mark.parametrize(
    ("z", "selected", "decision"),
    [
        ((1.8, 0.0), "S1", "continue"),
        ((0.0, 1.8), "S2", "continue"),
        ((1.0, 1.0), "full", "continue"),
        ((0.7, 0.7), "none", "futility"),
        ((0.76, 0.0), "S1", "futility"),
        ((3.1, 0.0), "S1", "efficacy"),
    ],
)
def test_the_first_look_selects_and_decides(z, selected, decision):
    look = first_look(design_with(), z)
    assert (look.selected, look.decision) == (selected, decision)


def test_a_union_of_two_of_three_subgroups_is_weighted_by_prevalence():
    design = design_with(subgroups=tuple("ABC"), prevalence=(0.5, 0.3, 0.2), selection_probability=0.4)
    look = decide(design, [], {"A": estimate(2, 16), "B": estimate(0, 9), "C": estimate(1, 4)})
    # Benefits 0.5 and 0.5, with weights 5/7 and 2/7.
    assert (look.selected, look.z) == ("A+C", pytest.approx(0.5 / (25 / 49 / 16 + 4 / 49 / 4) ** 0.5))


def test_information_that_was_not_selected_is_predicted_and_never_falls():
    design = design_with()
    first = decide(design, [], {"S1": estimate(2, 9, events=45), "S2": estimate(0, 4, events=24)})
    late = decide(design, [first], {"S1": estimate(2, 40, events=210)})
    assert late.information["S1"] == pytest.approx(40)
    assert late.information["S2"] == pytest.approx(210 * 4 / 24)
    early = decide(design, [first], {"S1": estimate(2, 10, events=50)}, final=True)
    assert early.information["full"] == first.information["full"]


@pytest.mark.parametrize(
    "shares", [(0.98, 1.05), (0.999, 1.0), (1.05,), (0.6, 0.600001, 1.0), (0.6, 0.601, 0.9)]
)
@pytest.mark.parametrize("futility", ["binding", "none"])
def test_awkward_looks_keep_the_error_rate(shares, futility):
    design = design_with(
        timing=(0.5, 0.75)[: max(len(shares) - 1, 1)], futility=futility, alpha_spending=Spending("pocock")
    )
    looks = [first_look(design)]
    for share in shares:
        if not looks[-1].last:
            looks.append(decide(design, looks, {"S1": estimate(2.1, share * design.max_information)}))
    assert looks[-1].last
    information = {name: [look.information[name] for look in looks] for name in design.information}
    bounds = [look.efficacy for look in looks], [look.futility for look in looks]
    trials = draw(
        design.subgroups, design.prevalence, design.threshold, information, *bounds, (0, 0), 1_000_000, 3
    )
    assert trials.rejected.mean() == pytest.approx(0.025, abs=3 * (0.025 * 0.975 / 1e6) ** 0.5)


@pytest.mark.parametrize("later", [estimate(2.6, 40, "cox-biomarker"), estimate(2.6, 9, events=200)])
def test_an_irregular_look_uses_the_bound_for_any_correlation(later):
    design = design_with()
    first = first_look(design)
    look = decide(design, [first], {"S1": later})
    assert look.efficacy == pytest.approx(stats.norm.isf((0.025 - first.alpha_spent) / 3))
    assert "irregular-look" in codes(look)
    inference = infer(design, [first, look], 5)
    assert inference.p_value == pytest.approx(first.alpha_spent + 3 * stats.norm.sf(2.6))
    assert inference.adjusted is None


def test_after_an_irregular_look_all_are_irregular_and_have_no_futility_bound():
    design = design_with(timing=(0.5, 0.75))
    looks = [first_look(design)]
    for information in (20, 30):
        looks.append(decide(design, looks, {"S1": estimate(-1, information, "cox-biomarker")}))
        assert (looks[-1].irregular, looks[-1].futility, looks[-1].decision) == (True, None, "continue")
        assert conditional_power(design, looks) is None


@pytest.mark.parametrize(
    ("events", "code"), [(179, "look-short"), (180, None), (220, None), (221, "look-late")]
)
def test_a_look_far_from_its_planned_events_warns(events, code):
    design = design_with()
    look = decide(design, [first_look(design)], {"S1": estimate(2, 40, events=events)})
    assert (look.planned_events, codes(look)) == (200, {code} - {None})
    assert look.alpha_spent == 0.025


def test_a_short_last_look_must_be_marked_final():
    design = design_with()
    look = decide(design, [first_look(design)], {"S1": estimate(2, 30)})
    require_enough_events(design, look, final=True)
    with pytest.raises(InputError, match="final = true"):
        require_enough_events(design, look, final=False)


def test_a_first_look_with_all_the_information_is_the_last():
    look = decide(design_with(), [], {"S1": estimate(2, 30), "S2": estimate(0, 15)})
    assert (look.last, look.futility, look.alpha_spent) == (True, look.efficacy, 0.025)
    assert "early-last-look" in codes(look)


@pytest.mark.parametrize(("futility", "may_go_on"), [("binding", False), ("non-binding", True)])
def test_only_a_non_binding_bound_can_be_overruled(futility, may_go_on):
    design = design_with(futility=futility)
    look = first_look(design, (0.76, 0))
    assert (look.decision, look.may_go_on) == ("futility", may_go_on)
    assert not first_look(design, (0.7, 0)).may_go_on
