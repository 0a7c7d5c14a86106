"""The guided design on patient data."""

import numpy as np
import pandas as pd
import pytest
from lifelines import CoxPHFitter
from lifelines.statistics import logrank_test

from core import InputError, Study, analyse_study, fit_study, load_study
from resources import GUIDED_EXAMPLE


def trial(subgroups="AB", patients=240, seed=1, **design):
    random = np.random.default_rng(seed)
    frame = pd.DataFrame({"id": range(patients), "arm": np.arange(patients) % 2})
    frame["group"] = random.choice(list(subgroups), patients)
    survival, followed = random.exponential(np.where(frame["arm"], 30, 18)), random.uniform(1, 25, patients)
    frame["months"], frame["dead"] = (
        np.ceil(np.minimum(survival, followed)),
        (survival < followed).astype(int),
    )
    study = Study(
        design={
            "kind": "guided",
            "subgroups": list(subgroups),
            "prevalence": [1 / len(subgroups)] * len(subgroups),
            "hazard_ratio": 0.6,
            "events": [40, 400],
            **design,
        },
        patients={
            "id": "id",
            "time": "months",
            "unit": "months",
            "event": {"column": "dead", "values": [1], "censored": [0]},
            "arm": {"column": "arm", "experimental": [1], "control": [0]},
            "subgroup": {"column": "group", "values": {name: [name] for name in subgroups}},
        },
    )
    return study, frame


def codes(result):
    return {notice.code for notice in result.notices}


def test_with_no_samples_a_subgroup_is_decided_by_the_textbook_test():
    study, frame = trial(alpha_shares={"A": 1}, keep_if={"log-rank": -9})
    [look] = analyse_study(study, patients=frame).looks
    one, other = (frame[(frame["group"] == "A") & (frame["arm"] == arm)] for arm in (1, 0))
    expected = logrank_test(one["months"], other["months"], one["dead"], other["dead"]).test_statistic
    assert (look.selected, look.z**2) == ("A", pytest.approx(expected))


def test_any_method_may_guide_the_selection():
    study, frame = trial(keep_if={"cox": 0.0})
    study = Study(**vars(study) | {"analysis": {"ties": "efron"}})
    statistics = analyse_study(study, patients=frame).looks[0].guided_selection.statistics
    for name, own in frame.groupby("group"):
        expected = -CoxPHFitter().fit(own[["months", "dead", "arm"]], "months", "dead").summary["z"].iloc[0]
        assert statistics[name] == {"cox": pytest.approx(expected, abs=1e-4)}


def test_a_guiding_method_that_needs_samples_asks_for_them():
    study, frame = trial(keep_if={"conditional-score": 0.0})
    with pytest.raises(InputError, match="needs biomarker samples"):
        analyse_study(study, patients=frame)


def test_an_arm_with_no_event_has_no_estimate_but_a_decision():
    study, frame = trial()
    frame.loc[frame["arm"] == 1, "dead"] = 0
    analysis = analyse_study(study, patients=frame)
    [look] = analysis.looks
    assert (look.decision, look.selected, look.repeated_interval.estimate) == ("efficacy", "full", None)
    assert "no-estimate" in codes(analysis) and analysis.inference.p_value < 1e-6
    assert "hazard ratio" in analysis._repr_html_()


def test_a_subgroup_with_no_events_is_dropped_with_a_warning_and_cannot_be_tested():
    study, frame = trial(alpha_shares={"A": 0.5, "B": 0.5})
    frame.loc[frame["group"] == "B", "dead"] = 0
    analysis = analyse_study(study, patients=frame)
    assert analysis.looks[0].selected == "A"
    assert any(notice.code == "statistic-missing" and notice.prominent for notice in analysis.notices)
    forced = analyse_study(Study(**vars(study) | {"looks": [{"keep": ["B"], "reason": "x"}]}), patients=frame)
    assert forced.undecided and "no-decision" in codes(forced)


def test_a_look_with_no_events_at_all_is_no_stop_for_futility():
    study, frame = trial()
    analysis = analyse_study(study, patients=frame.assign(dead=0))
    assert not analysis.looks and "no-decision" in codes(analysis)


def test_six_subgroups_show_only_the_populations_that_matter():
    study, frame = trial(
        "ABCDEF", 600, alpha_shares={"A": 0.4, "A+B": 0.3, "full": 0.3}, keep_if={"log-rank": -9}
    )
    analysis = analyse_study(study, patients=frame)
    assert set(analysis.looks[0].populations) == {*"ABCDEF", "A+B", "full"}
    assert analysis.looks[0].selected == "full" and "<table" in analysis._repr_html_()


def test_fit_offers_the_test_under_the_threshold_design_and_cox_says_that_it_is_unadjusted():
    guided = fit_study(load_study(GUIDED_EXAMPLE))
    assert (
        fit_study(load_study(GUIDED_EXAMPLE, {"design.kind": "threshold"})).populations == guided.populations
    )
    assert "key-not-used" in codes(fit_study(load_study(GUIDED_EXAMPLE, {"analysis.method": "cox"})))


def test_samples_that_cannot_be_read_stop_the_test_that_adjusts_for_them():
    with pytest.raises(InputError):
        analyse_study(load_study(GUIDED_EXAMPLE, {"samples.value": "no such column"}))


def test_a_stop_on_little_information_says_so_and_that_other_methods_would_go_on(shared):
    analysis = analyse_study(load_study(shared / "studies/ffcd.toml"))
    notices, planned = {notice.code: notice for notice in analysis.notices}, (2 * 0.754071 / 0.5) ** 2
    share = analysis.looks[0].populations["S1"].se ** -2 / planned
    assert f"only {share:.0%} of its planned information" in notices["information-short"].message
    assert notices["methods-disagree"].prominent
    assert "Cox" in notices["methods-disagree"].message and "go on" in notices["methods-disagree"].message
