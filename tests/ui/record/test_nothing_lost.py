"""Work and the record, through the window's ordinary detours."""

from dataclasses import replace

from core.record.project import Pin
from core.study.presets import BASE_STUDY
from tests.core.record.projects import codes
from tests.ui.record.test_record import MARK, current, offered


def test_undo_and_discarding_do_not_unsee_a_look(window, panel, trial, user, wait_idle):
    document = window.document
    document.edit(replace(trial, looks=trial.looks[:1]))
    panel.buttons["lock"].click()
    wait_idle()
    document.set("looks.1.final", True)
    wait_idle()
    panel.buttons["show"].click()
    assert current(document.analysis, wait_idle).looks
    document.undo()
    assert "exploration" in codes(current(document.analysis, wait_idle)) and "record" not in offered(panel)
    user.about_unsaved_work, user.reason = "Discard", "Not the last look after all"
    window.files.new()
    window.files.open(user.file)
    wait_idle()
    panel.buttons["amend"].click()
    assert MARK in codes(current(document.analysis, wait_idle))


def test_pins_and_a_stress_test_outlast_save_as_new_and_open(window, user, wait_idle, tmp_path):
    document, tab = window.document, window.show_tab("simulation")
    document.edit(replace(BASE_STUDY, simulation=replace(BASE_STUDY.simulation, trials=10)))
    document.set_pins([Pin("First", document.study, current(document.design, wait_idle))])
    tab.show_page("stress").run_button.click()
    wait_idle()
    stress, user.about_unsaved_work = document.simulation.stress, "Cancel"
    window.files.new()
    assert document.simulation.stress is stress
    for name in ("one", "two"):
        user.file = tmp_path / f"{name}.jointenrich"
        assert window.files.save_as()
    window.files.new()
    assert not document.has_results
    window.files.open(user.file)
    assert len(document.pins) == 1 and document.simulation.stress.study == stress.study
