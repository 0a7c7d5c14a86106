from dataclasses import replace

import pytest
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QTableView

from core.study.file import save_study
from tests.core.record.projects import changed, trial_in
from ui.record.dialogs import Sheet
from ui.record.panel import RecordPanel
from ui.widgets.text import Label


class User:
    """Answers the boxes that the window opens, and remembers what they said."""

    def __init__(self, monkeypatch):
        self.agrees, self.reason, self.file, self.kind = True, "", "", ""
        self.about_unsaved_work, self.read = None, []
        monkeypatch.setattr(Sheet, "exec", lambda sheet: self._answer(sheet))
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(self.file), self.kind))
        monkeypatch.setattr(QMessageBox, "question", lambda *_: self._unsaved())
        monkeypatch.setattr(QMessageBox, "open", lambda box: self.read.append(box.text()))

    def _answer(self, sheet):
        words = [label.text() for label in sheet.findChildren(Label)]
        for model in (table.model() for table in sheet.findChildren(QTableView)):
            words += [model.index(row, 0).data() for row in range(model.rowCount())]
        self.read.append(" ".join(words))
        if hasattr(sheet, "reason"):
            sheet.reason.setPlainText(self.reason)
        if self.agrees and hasattr(sheet, "accept_button"):
            sheet.accept_button.click()
        return QDialog.DialogCode(sheet.result())

    def _unsaved(self):
        assert self.about_unsaved_work, "The window asked about unsaved work."
        return getattr(QMessageBox.StandardButton, self.about_unsaved_work)


@pytest.fixture
def user(monkeypatch, tmp_path):
    made = User(monkeypatch)
    made.file = tmp_path / "trial.jointenrich"
    return made


@pytest.fixture
def trial(tmp_path):
    """The simulated trial with both its looks. Its study file lists the first only."""
    study = changed(trial_in(tmp_path / "files"), events_per_information=(6.09, 6.65))
    save_study(replace(study, looks=study.looks[:1]), tmp_path / "files" / "study.toml")
    return study


@pytest.fixture
def panel(window):
    made = RecordPanel(window.document)
    window.central.box.addWidget(made)
    return made


@pytest.fixture
def recorded(window, panel, trial, user, tmp_path):
    """The window's document, with the plan locked and look 1 recorded."""
    window.files.open(tmp_path / "files" / "study.toml")
    panel.buttons["lock"].click()
    panel.buttons["record"].click()
    return window.document
