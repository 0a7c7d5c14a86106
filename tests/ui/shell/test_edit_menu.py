import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication


@pytest.fixture
def form(window, qtbot, wait_idle):
    made = window.show_tab("design").form
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    yield made
    wait_idle()


def retype(qtbot, field, text):
    field.setFocus()
    field.selectAll()
    qtbot.keyClicks(field, text)


def test_the_keystrokes_in_a_field_are_one_step_across_fields_and_tabs(window, form, qtbot):
    document, first = window.document, window.document.study
    retype(qtbot, form["design.power"], "0.85")
    retype(qtbot, form["design.alpha"], "0.05")
    document.set("simulation.seed", 7)
    last = document.study
    for seed, alpha, power in ((1, "0.05", "0.85"), (1, "0.025", "0.85"), (1, "0.025", "0.9")):
        qtbot.keyClick(form["design.alpha"], Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
        found = document.study.simulation.seed, form["design.alpha"].text(), form["design.power"].text()
        assert found == (seed, alpha, power)
    assert document.study is first and not document.modified and not window.edits.undo_action.isEnabled()
    for _ in range(3):
        window.edits.redo_action.trigger()
    assert document.study == last and not window.edits.redo_action.isEnabled()
    assert window.statusBar().currentMessage() == "Redid the change to “Seed” in the Simulation tab."


@pytest.mark.parametrize("text", ["x", "0.8x"])
def test_undo_takes_back_text_that_is_no_value(window, form, qtbot, text):
    form["design.futility"].choose("none")
    retype(qtbot, form["design.power"], text)
    window.edits.undo_action.trigger()
    assert form["design.power"].text() == "0.9" and not window.document.unreadable
    assert window.document.study.design.futility == "none"


def test_an_edit_ends_redo_and_another_study_ends_undo(window, form):
    document = window.document
    document.set("title", "a")
    document.undo()
    document.set("title", "b")
    assert not document.can_redo
    document.new()
    assert not document.can_undo


def test_the_clipboard_acts_on_the_field_in_focus(window, form):
    form["design.alpha"].setFocus()
    actions = {action.text(): action for action in window.edits.menu.actions()}
    for name in ("Select &all", "Cu&t"):
        actions[name].trigger()
    assert (form["design.alpha"].text(), QApplication.clipboard().text()) == ("", "0.025")
