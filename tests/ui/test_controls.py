import dataclasses

import pytest
from PySide6.QtWidgets import QLabel

from core.problems import Notice
from core.study.mapping import PatientsSource, SamplesSource
from core.study.model import AnalysisPlan, DesignInputs
from core.study.scenario import Scenario, SimulationSettings
from ui.controls import control_for, in_window_words
from ui.forms.form import Form
from ui.widgets.message import Message

TABLES = {
    "design": DesignInputs,
    "analysis": AnalysisPlan,
    "patients": PatientsSource,
    "samples": SamplesSource,
    "scenario": Scenario,
    "simulation": SimulationSettings,
}


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Leave it out with patients.where.", "Leave it out with “Keep rows by”."),
        ("List them in patients.event.censored to confirm it.", "List them in “Event” to confirm it."),
        ('Set "looks.2.final", or samples.transform', "Set “Final”, or “Transform”"),
        *(
            (text, text)
            for text in ("patients.csv, row 3", "in data/patients.id", "samples.time.csv is empty")
        ),
    ],
)
def test_keys_become_labels_and_file_names_stay(message, shown):
    assert in_window_words(message) == shown


def test_every_key_has_a_control():
    keys = [f"{table}.{field.name}" for table, kind in TABLES.items() for field in dataclasses.fields(kind)]
    assert [key for key in keys if control_for(key) is None] == []


def test_the_labels_are_those_of_the_forms(window, wait_idle):
    window.files.open_example()
    for name in ("design", "simulation", "data"):
        tab = window.show_tab(name)
    for pane in ("patients", "samples"):
        tab.inputs.pane(pane)
    wait_idle()
    rows = {key: row for form in window.findChildren(Form) for key, row in form.rows.items()}
    labels = {
        key: row.label.text() for key, row in rows.items() if row.label and key.partition(".")[0] in TABLES
    }
    named = {
        key: control_for(key).label for key in labels if control_for(key) and control_for(key).key == key
    }
    del named["design.events"]  # which is named by its section, since it has two rows
    assert len(named) > 60
    assert {key: labels[key] for key in named if named[key] not in labels[key]} == {}


@pytest.mark.parametrize(
    ("key", "tab"), [("samples.transform", "data"), ("scenario.association", "simulation")]
)
def test_a_click_leads_to_the_control_in_its_tab(window, qtbot, wait_idle, key, tab):
    window.files.open_example()
    notices = window.show_tab("design").notices
    wait_idle()
    notices.set_notices([Notice("any", f"<b>S1</b>: change {key}.")])
    message = notices.findChildren(Message)[-1]
    assert f'href="{key}"' in QLabel.text(message) and "&lt;b&gt;S1" in QLabel.text(message)
    message.linkActivated.emit(key)
    wait_idle()
    assert window.current_tab == tab
    qtbot.waitUntil(lambda: window.focusWidget().accessibleName() == control_for(key).label)
