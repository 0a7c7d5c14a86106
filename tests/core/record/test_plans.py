from dataclasses import replace

import pytest

from core.problems import InputError
from core.record.plans import amend, lock
from core.record.project import new_project
from core.record.project_results import View
from core.record.shown_entries import analysis_seen, plan_explored
from core.study.model import Spending, Study
from tests.core.record.projects import (
    CONTINUES,
    FINAL,
    FUTILE,
    INPUTS,
    WINS,
    amended,
    analysed,
    changed,
    codes,
    locked,
    trial_in,
    typed,
    with_looks,
)

MARK = "type-i-error-not-guaranteed"


def seen(project):
    study = replace(project.study, looks=(CONTINUES,))
    return project.with_entry(analysis_seen(project, study, (), analysed(project, study)))


def test_locking_freezes_the_calibrated_m_against_another_scenario(tmp_path):
    study = trial_in(tmp_path / "trial")
    project = lock(new_project(study))
    design = project.plan.design
    assert design.origin["events_per_information"] == "calibrated"
    assert project.study.design.events_per_information == design.events_per_information
    noisy = replace(project.study, scenario=replace(study.scenario, error_variance=2.0))
    assert View(project, noisy).design() == design and not project.departures(noisy)
    assert amended(project, power=0.8).plan.design.events_per_information == design.events_per_information
    assert "calibrated-for-another-method" in codes(amended(project, {"method": "cox"}).plan.design)


@pytest.mark.parametrize(
    ("analysis", "design"),
    [
        ({"method": "cox"}, {}),
        ({"fallback": "cox"}, {}),
        ({"ties": "efron"}, {}),
        ({}, {"alpha": 0.03}),
        ({}, {"power": 0.85}),
        ({}, {"prevalence": (0.6, 0.4)}),
        ({}, {"log_hazard_ratio": -0.48}),
        ({}, {"selection_probability": 0.65}),
        ({}, {"threshold": 0.5}),
        ({}, {"events": (46, 210)}),
        ({}, {"events_per_information": 5.2}),
        ({}, {"futility": "none"}),
        ({}, {"timing": (0.7,)}),
        ({}, {"alpha_spending": Spending("pocock")}),
        ({}, {"beta_spending": Spending("power", 3)}),
    ],
)
def test_a_change_of_the_rule_is_marked_only_after_unblinding(analysis, design):
    assert not amended(locked(), analysis, **design).notices
    before = with_looks(locked(), CONTINUES)
    after = amended(before, analysis, **design)
    assert MARK in codes(analysed(after)) & codes(View(after, after.study).design())
    assert analysed(after).looks == analysed(before).looks
    assert all(notice.prominent for notice in after.notices) and "not guaranteed" in after.log[-1].text


@pytest.mark.parametrize(
    ("analysis", "design"),
    [
        ({"horizon": 3.0}, {}),
        ({"fallback": "cox-biomarker"}, {}),
        ({}, {"events_per_information": (5.0, 5.0)}),
        ({}, {"alpha_spending": Spending("power", 2.0)}),
    ],
)
def test_an_amendment_that_leaves_the_rule_alone_is_logged_and_not_marked(analysis, design):
    project = amended(with_looks(locked(), CONTINUES), analysis, **design)
    ((plan, entry),) = project.amendments
    assert plan.after_unblinding and entry.reason == "A reason" and not project.notices


def test_changing_back_does_not_lift_the_mark_and_a_later_look_records_it():
    project = amended(amended(with_looks(locked(), CONTINUES), power=0.85), power=0.9)
    project = with_looks(project, FINAL)
    assert [MARK in codes(look.result) for look in project.looks] == [False, True]


def test_results_seen_before_the_lock_count():
    project = seen(new_project(Study(design=INPUTS)))
    assert not lock(project).notices and "had been seen" in lock(project).log[-1].text
    assert MARK in codes(amended(lock(project), power=0.8))
    assert MARK in codes(lock(project.with_study(changed(project.study, threshold=0.2))))


def test_an_unrecorded_analysis_unblinds_and_an_explored_design_does_not():
    project = locked()
    assert MARK in codes(amended(seen(project), power=0.8))
    assert not amended(project.with_entry(plan_explored(project, ["power"])), power=0.8).notices


def test_later_bounds_keep_the_threshold_that_made_the_selection():
    first = with_looks(locked(events=(46, 200)), CONTINUES)
    plain, moved = (with_looks(project, FINAL).looks[1] for project in (first, amended(first, threshold=2.5)))
    assert moved.result.efficacy == pytest.approx(plain.result.efficacy, abs=1e-9)
    assert moved.inference.adjusted == plain.inference.adjusted


@pytest.mark.parametrize(
    ("start", "looks", "analysis", "design", "key"),
    [
        ({}, [CONTINUES], {}, {"subgroups": ("S2", "S1")}, "design.subgroups"),
        ({}, [CONTINUES], {"method": "rmst"}, {"rmst_difference": 0.5}, "analysis.method"),
        ({}, [CONTINUES], {"method": "cox", "fallback": "conditional-score"}, {}, "analysis.fallback"),
        ({}, [CONTINUES], {}, {"alpha": 0.001}, "design.alpha"),
        ({"timing": (0.6,)}, [CONTINUES, typed(-0.4, 0.2, 120)], {}, {"timing": ()}, "design.timing"),
        ({"futility": "non-binding"}, [FUTILE], {}, {"futility": "binding"}, "design.futility"),
        ({}, [WINS], {}, {"power": 0.8}, None),
        ({}, [], {}, {}, None),
    ],
)
def test_an_amendment_that_the_record_contradicts_is_refused(start, looks, analysis, design, key):
    project = with_looks(locked(**start), *looks)
    with pytest.raises(InputError) as refusal:
        amended(project, analysis, **design)
    assert refusal.value.key == key


def test_an_amendment_needs_a_lock_and_a_reason():
    study = changed(Study(design=INPUTS), power=0.8)
    with pytest.raises(InputError, match="not locked"):
        amend(new_project(study), study, "Because")
    with pytest.raises(InputError, match="reason"):
        amend(locked(), study, " \n")
    with pytest.raises(InputError, match="locked already"):
        lock(locked())
