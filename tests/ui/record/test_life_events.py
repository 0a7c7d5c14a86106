import datetime
from dataclasses import replace

from core.record.counts import Hidden
from core.record.project import Pin
from tests.core.record.projects import codes, swap_arms
from tests.ui.record.test_record import MARK, actions, current, offered, on_disk


def test_the_lock_shows_the_whole_plan(window, panel, trial, user):
    window.document.edit(trial)
    user.agrees = False
    panel.buttons["lock"].click()
    for words in (
        "One-sided α",
        "Power given",
        "Effect in S1",
        "Futility",
        "α spending",
        "Fallback",
        "Transform",
    ):
        assert words in user.read[-1]


def test_a_looks_cutoff_is_settled_blind_and_fixed_once_it_is_shown(window, panel, trial, user, wait_idle):
    document = window.document
    document.edit(replace(trial, looks=()))
    panel.buttons["lock"].click()
    assert current(document.analysis, wait_idle) is None and isinstance(document.analysis.error, Hidden)
    document.edit(replace(document.study, looks=trial.looks[:1]))
    wait_idle()
    assert offered(panel) == {"show"} and not document.project.first_unblinding
    panel.buttons["show"].click()
    assert "56 events in S1" in user.read[-1] and current(document.analysis, wait_idle).looks
    document.set("looks.1.cutoff", datetime.date(2026, 1, 15))
    assert offered(panel) == {"amend", "revert"} and "exploration" in codes(
        current(document.analysis, wait_idle)
    )
    panel.buttons["revert"].click()
    assert document.study.looks == trial.looks[:1] and offered(panel) == {"record"}
    wait_idle()
    assert not on_disk(user).marks


def test_a_change_of_what_is_analysed_needs_a_reason_and_brings_the_mark(recorded, panel, user):
    recorded.set("samples.not_detected", 0.2)
    user.reason = "A new assay"
    panel.buttons["amend"].click()
    assert "from not given to 0.2" in user.read[-1] and "Type I error not guaranteed" in user.read[-1]
    assert MARK in codes(on_disk(user)) and on_disk(user).log[-1].reason == "A new assay"
    assert not recorded.project.draft and not recorded.modified


def test_a_mapping_that_was_seen_before_it_was_saved_can_be_reverted(window, panel, trial, user, wait_idle):
    document = window.document
    document.edit(replace(trial, patients=None, samples=None, looks=trial.looks[:1]))
    panel.buttons["lock"].click()
    document.edit(replace(document.study, patients=trial.patients, samples=trial.samples))
    panel.buttons["show"].click()
    current(document.analysis, wait_idle)
    document.set("patients.unit", "weeks")
    panel.buttons["revert"].click()
    assert document.study.patients == trial.patients
    wait_idle()


def test_a_contradicting_look_needs_a_reason_and_can_be_withdrawn(
    recorded, panel, trial, user, tmp_path, wait_idle
):
    swap_arms(tmp_path / "files")
    recorded.edit(replace(recorded.study, looks=trial.looks))
    panel.steps.record()
    assert "contradicts look 1" in user.read[-1] and len(on_disk(user).looks) == 1
    user.reason = "Checked"
    for step in (panel.steps.record, panel.steps.withdraw, panel.steps.note, panel.steps.stop):
        step()
    wait_idle()
    done = [action for action in actions(on_disk(user)) if action != "viewed"]
    assert done[-4:] == ["recorded", "withdrawn", "noted", "stopped"]
    assert "committee has stopped" in panel.headline.text() and not panel.steps.possible()["stop"]


def test_the_record_dialog_has_every_open_warning(window, panel, trial, user, wait_idle):
    document = window.document
    document.edit(replace(trial, design=replace(trial.design, prevalence=(0.4, 0.6)), looks=trial.looks[:1]))
    panel.buttons["lock"].click()
    panel.buttons["show"].click()
    notices = current(document.analysis, wait_idle).notices
    panel.buttons["record"].click()
    wait_idle()
    open_ = [notice for notice in notices if notice.code != "look-not-recorded"]
    assert any(not notice.prominent for notice in open_)
    assert [notice.code for notice in open_ if notice.message[:30] not in user.read[-1]] == []


def test_pins_are_unsaved_work_and_come_back_from_a_project(window, user, wait_idle):
    document = window.document
    pins = (Pin("First try", document.study, current(document.design, wait_idle)),)
    document.set_pins(pins)
    assert document.modified and window.files.save()
    window.files.new()
    assert not document.pins
    window.files.open(user.file)
    assert document.pins == pins and not document.modified
    wait_idle()
