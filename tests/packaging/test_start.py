"""How the window starts, with Windows or macOS stood in for where they differ."""

import gc
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from PySide6.QtCore import QObject
from PySide6.QtGui import QFont

from core.machine_code.activity import Compiling
from ui.report import fonts
from ui.shell import pacing
from ui.start import arguments_for_qt
from ui.widgets.messages import ProgressRow
from ui.workers import Worker, hub


@pytest.fixture
def switch_interval():
    before = sys.getswitchinterval()
    yield
    sys.setswitchinterval(before)


def test_on_windows_a_thread_waits_a_whole_millisecond(switch_interval, monkeypatch):
    periods = []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        timer = SimpleNamespace(winmm=SimpleNamespace(timeBeginPeriod=periods.append))
        patch.setattr("ctypes.windll", timer, raising=False)
        pacing._hand_over_quickly()
    # CPython keeps whole microseconds, and gives Windows a thousandth of them, rounded down.
    assert round(sys.getswitchinterval() * 1e6) // 1000 == 1 and periods == [1]


def test_on_windows_offscreen_qt_is_shown_the_fonts(qapp, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(os, "environ", environment := {"WINDIR": "D:/Windows"})
        patch.setattr(QFont, "insertSubstitutions", (substitutes := {}).__setitem__)
        fonts.find_system_fonts()
    assert Path(environment["QT_QPA_FONTDIR"]) == Path("D:/Windows/Fonts")
    assert substitutes["Sans Serif"][0] == "Segoe UI"


def test_qt_is_given_every_word_that_macos_sends_back_and_no_flag(monkeypatch):
    words = ["étude.toml", "--set", "design.alpha=0.05"]
    monkeypatch.setattr(sys, "argv", ["app/__main__.py", *words])
    monkeypatch.setattr(sys, "orig_argv", ["python", "-P", "-m", "app", *words])
    given = arguments_for_qt()
    assert {"app", "étude.toml", "design.alpha=0.05"} <= set(given)
    assert not [word for word in given if word.startswith("-")]


def test_the_window_says_what_is_compiled_under_a_moving_bar(switch_interval, qtbot, monkeypatch):
    monkeypatch.setattr(pacing, "compiling", compiling := Compiling())
    monkeypatch.setattr(pacing, "gc", SimpleNamespace(**vars(gc) | {"disable": int, "freeze": int}))
    owner = QObject()
    paced, row = pacing.Pacing(owner), ProgressRow(Worker(owner))
    qtbot.addWidget(row)
    compiling.begin("core.estimation.joint.fit", "")
    compiling.begin("core.estimation.cox", "")
    compiling.end()
    paced._tick()
    assert "preparing the joint model for this computer (step 2)" in row.label.text()
    assert row.bar.maximum() == row.bar.minimum()  # Qt's busy bar
    compiling.end()
    paced._tick()
    assert hub.preparing
    qtbot.waitUntil(lambda: not hub.preparing)
    paced._timer.stop()
    assert row.bar.maximum() > 0 and "preparing" not in row.label.text()
