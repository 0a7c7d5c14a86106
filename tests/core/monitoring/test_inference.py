import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import brentq

from core.design.ledger import planned_ledger, rules_of
from core.monitoring.decision import decide
from core.monitoring.inference import conditional_power, infer
from core.monitoring.threshold.stagewise import benefit_at, selection_limit
from tests.core.design.monte_carlo import draw_design, within_error
from tests.core.monitoring.looks import design_with, estimate, first_look

DESIGNS = [
    design_with(),
    design_with(futility="non-binding"),
    design_with(timing=(0.6,)),
    design_with(futility="none"),
]


@settings(max_examples=300)
@given(
    design=st.sampled_from(DESIGNS),
    first=st.tuples(st.floats(0.8, 3.5), st.floats(-1, 3)),
    later=st.lists(st.floats(1.2, 2.9), min_size=2, max_size=2),
    share=st.floats(0.6, 1.4),
)
def test_a_rejection_has_p_at_most_alpha_and_at_the_last_look_the_converse_holds(design, first, later, share):
    looks = [first_look(design, first)]
    while looks[-1].decision == "continue":
        k, kept = len(looks), looks[0].kept
        information = share * design.information["full"][k]
        parts = design.prevalence if len(kept) == 2 else (1,)
        found = {
            name: estimate(later[k - 1] * part**0.5, information * part)
            for name, part in zip(kept, parts, strict=True)
        }
        looks.append(decide(design, looks, found, final=k == design.looks - 1))
    stop, inference = looks[-1], infer(design, looks, 5)
    if stop.decision == "efficacy":
        assert inference.p_value <= design.alpha
    elif stop.last and not stop.irregular and stop.alpha_spent == design.alpha:
        assert inference.p_value > design.alpha


@pytest.mark.parametrize(
    ("changes", "benefit"),
    [
        ({}, (0.3, 0.25)),
        (
            {
                "subgroups": tuple("ABC"),
                "prevalence": (0.5, 0.3, 0.2),
                "selection_probability": 0.4,
                "timing": (0.7,),
            },
            (0.3, 0.2, 0.3),
        ),
    ],
)
def test_the_adjusted_interval_covers_and_has_no_median_bias_for_each_selection(changes, benefit):
    design = design_with(**changes)
    rules, ledger, trials = rules_of(design), planned_ledger(design), draw_design(design, benefit, 60_000, 11)
    for mask in range(1, len(trials.names)):
        chosen, errors = np.flatnonzero(trials.mask == mask)[:2000], []
        for i in chosen:
            ledger["selected"], ledger["z"][:, mask] = mask, trials.z[i]
            ledger["z"][0, 2 ** np.arange(len(benefit))] = trials.first_z[i]
            limit, stop = selection_limit(rules, ledger), int(trials.stop[i])
            errors.append(
                [benefit_at(rules, ledger, stop, limit, p) - trials.benefit[i] for p in (0.025, 0.5, 0.975)]
            )
        lower, middle, upper = np.transpose(errors)
        assert len(chosen) == 2000
        assert within_error((lower < 0) & (upper > 0), 0.95)
        assert within_error(middle > 0, 0.5)


def test_at_the_first_look_the_adjusted_estimate_is_that_of_a_truncated_normal():
    design = design_with()
    root = design.information["S1"][0] ** 0.5
    mean = brentq(lambda m: stats.norm.sf(3.2 - m) / stats.norm.sf(design.threshold - m) - 0.5, 0, 5)
    assert infer(design, [first_look(design, (3.2, 0))], 5).adjusted.estimate == pytest.approx(-mean / root)


def test_just_above_the_threshold_the_estimate_is_not_estimable():
    design = design_with()
    inference = infer(design, [first_look(design, (design.threshold + 1e-3, 0))], 5)
    assert (inference.adjusted.estimate, inference.adjusted.upper) == (None, None)
    assert "adjusted-not-estimable" in {notice.code for notice in inference.notices}


def test_conditional_power_over_two_more_looks_matches_a_monte_carlo():
    design = design_with(timing=(0.6,))
    first = decide(design, [], {"S1": estimate(1.5, 9, events=45), "S2": estimate(0, 4.6, events=23)})
    looks = [first]
    for events in design.events[1:]:
        looks.append(decide(design, looks, {"S1": estimate(2, events / 5, events=events)}))
    information = np.array([look.information["S1"] for look in looks])
    steps = np.random.default_rng(1).normal(
        0.5 * np.diff(information), np.diff(information) ** 0.5, (400_000, 2)
    )
    second, third = ((1.5 * 3 + steps.cumsum(axis=1)) / information[1:] ** 0.5).T
    wins = (second >= looks[1].efficacy) | ((second > looks[1].futility) & (third >= looks[2].efficacy))
    assert within_error(wins, conditional_power(design, [first]).planned)


def test_there_is_no_conditional_power_once_the_planned_events_are_in():
    design = design_with()
    look = decide(design, [], {"S1": estimate(2, 9, events=250), "S2": estimate(0, 4)})
    assert (look.decision, conditional_power(design, [look])) == ("continue", None)
