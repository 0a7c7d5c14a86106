"""Remake the manual's pictures in docs/images, by going through its three walk-throughs.

Buttons and pages are found by the words that the manual gives, so the script stops if one is renamed.
It needs a screen of at least 1280×720. On Linux without one:

    xvfb-run -a -s "-screen 0 1280x720x24" python scripts/make_screenshots.py
"""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

from PIL import Image, ImageQt
from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QAbstractButton, QApplication, QTabBar, QWidget

from core.record.plans import lock
from core.study.file import load_study
from resources import GUIDED_EXAMPLE
from ui import workers
from ui.record.dialogs import Confirmation
from ui.shell.new_study import new_study
from ui.shell.window import MainWindow
from ui.start import Application, open_window

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
EXAMPLE = load_study(GUIDED_EXAMPLE)


def stress_test_a_design(window: MainWindow) -> None:
    start_study(window)
    shoot(window, "design")
    turn_to(window, "Simulation")
    press(window, "Use realistic ctDNA")
    shoot(window, "scenario")
    turn_to(window, "Design", "Patients and years")
    shoot(window, "timeline")
    window.document.set("simulation.trials", 2000)
    turn_to(window, "Simulation", "Stress test")
    press(window, "Compare with the threshold design", "Run stress test")
    shoot(window, "stress")
    press(window, "Compare with the threshold design")


def record_a_look(window: MainWindow, folder: Path) -> None:
    document = window.document
    start_study(window)
    document.edit(replace(document.study, analysis=EXAMPLE.analysis))
    document.save(folder / "trial.jointenrich")
    document.change_record("Locking the plan", lock)
    window.open_files([GUIDED_EXAMPLE.with_name(name) for name in ("patients.csv", "ctdna.csv")])
    shoot(window, "mapping")
    press(window, "Discard")
    document.edit(replace(document.study, patients=EXAMPLE.patients, samples=EXAMPLE.samples))
    turn_to(window, "Looks")
    press(window, "Add a look on this date")
    shoot(window, "data")
    turn_to(window, "Interim analysis")
    answer_next_question("Show look 1")
    press(window, "Show look 1…")
    shoot(window, "interim")
    turn_to(window, "Selection")
    shoot(window, "selection")
    answer_next_question("Record look 1", picture="record")
    press(window, "Record look 1…")


def plan_from_a_past_study(window: MainWindow, folder: Path) -> None:
    document, earlier = window.document, folder / "earlier.jointenrich"
    document.open_copy(EXAMPLE)
    document.save(earlier)
    start_study(window)
    own = {"log_hazard_ratio": (-0.35, 0), "treatment_response": (-1.4, 0), "patients_per_week": 2.5}
    document.update({f"scenario.{key}": value for key, value in own.items()} | {"simulation.trials": 2000})
    window.show_tab("simulation").show_page("planning").fit(earlier)
    shoot(window, "past-study")
    press(window, "Keep my effects", "Use as the scenario", "On to the stress test")
    shoot(window, "past-stress")


def start_study(window: MainWindow) -> None:
    study = new_study("guided")
    design = replace(study.design, subgroups=EXAMPLE.design.subgroups)
    window.document.new(replace(study, title="A simulated trial in colorectal cancer", design=design))
    turn_to(window, "Design", "Overview")


def turn_to(window: QWidget, *titles: str) -> None:
    for title in titles:
        settle()
        bars = (bar for bar in window.findChildren(QTabBar) if bar.isVisible())
        tabs = {bar.tabText(index): (bar, index) for bar in bars for index in range(bar.count())}
        bar, index = tabs[title]
        bar.setCurrentIndex(index)


def press(window: QWidget, *texts: str) -> None:
    for text in texts:
        settle()
        usable = (
            each for each in window.findChildren(QAbstractButton) if each.isVisible() and each.isEnabled()
        )
        {each.text(): each for each in usable}[text].click()


def answer_next_question(text: str, picture: str = "") -> None:
    question = QApplication.activeModalWidget()
    if not isinstance(question, Confirmation):
        QTimer.singleShot(100, lambda: answer_next_question(text, picture))
        return
    if picture:
        shoot(question, picture)
    press(question, text)


def settle() -> None:
    """Wait until the workers have been idle for long enough that every plot is drawn."""
    quiet = 0
    while quiet < 6:
        loop = QEventLoop()
        QTimer.singleShot(100, loop.quit)
        loop.exec()
        quiet = quiet + 1 if workers.idle() else 0


def shoot(widget: QWidget, name: str) -> None:
    """A palette of 256 colours is enough for these screens, and takes under half the bytes."""
    settle()
    if isinstance(widget, MainWindow):
        widget.statusBar().clearMessage()
    picture = ImageQt.fromqpixmap(widget.grab()).convert("RGB")
    picture.quantize(method=Image.Quantize.MAXCOVERAGE).save(IMAGES / f"{name}.png", optimize=True)


def main(folder: Path) -> None:
    window = open_window(Application())
    window.setGeometry(0, 0, 1280, 720)
    stress_test_a_design(window)
    record_a_look(window, folder)
    plan_from_a_past_study(window, folder)
    workers.stop_all(10)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        settings = Path(temporary, "settings.ini")
        os.environ.update(JOINTENRICH_THEME="light", JOINTENRICH_SETTINGS=str(settings))
        main(Path(temporary))
