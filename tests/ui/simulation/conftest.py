from dataclasses import replace

import pytest
from PySide6.QtWidgets import QFileDialog

from core.study.presets import BASE_STUDY


@pytest.fixture
def tab(window, wait_idle):
    """The tab on the paper's base case, with few trials."""
    tab = window.show_tab("simulation")
    window.document.edit(replace(BASE_STUDY, simulation=replace(BASE_STUDY.simulation, trials=30)))
    wait_idle()
    return tab


@pytest.fixture
def save_as(monkeypatch):
    """Answers the dialog that asks for a file's name."""
    return lambda path, kind="": monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *_: (str(path), kind)
    )
