import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPointF, QSettings, Qt, QUrl
from PySide6.QtGui import QAction, QDropEvent, QGuiApplication, QShortcut
from PySide6.QtWidgets import QFileDialog, QMessageBox, QPushButton

import resources
from core.study.file import load_study, save_study
from core.study.mapping import PatientsSource
from core.study.model import Study
from ui.controls import TABS
from ui.shell.new_study import NewStudyDialog
from ui.shell.window import MainWindow
from ui.workers import Worker

ANSWER = QMessageBox.StandardButton


@pytest.fixture
def save_to(monkeypatch):
    return lambda path: monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))


@pytest.fixture
def answer(monkeypatch):
    return lambda choice: monkeypatch.setattr(QMessageBox, "question", lambda *_: choice)


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    buttons, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, buttons, keys))


def run_python(code, tmp_path):
    environment = os.environ | {"JOINTENRICH_SETTINGS": str(tmp_path / "settings.ini")}
    root = Path(resources.FOLDER).parent
    return subprocess.run(
        [sys.executable, "-c", code], cwd=root, env=environment, capture_output=True, timeout=120
    )


def test_saving_reopening_and_recent_files(window, tmp_path, save_to):
    window.document.set("title", "Étude")
    assert window.isWindowModified()
    path = tmp_path / "plan.toml"
    save_to(path)
    assert window.files.save() and not window.isWindowModified()
    window.document.new()
    drop(window, path)
    assert window.document.study.title == "Étude" and window.files.recent == [str(path.resolve())]


def test_closing_asks_about_unsaved_work(window, tmp_path, answer, save_to):
    window.document.set("title", "Unsaved")
    answer(ANSWER.Cancel)
    assert not window.close()
    answer(ANSWER.Save)
    save_to("")
    assert not window.close()
    save_to(tmp_path / "missing" / "plan.toml")
    assert not window.close()
    save_to(tmp_path / "plan.toml")
    assert window.close() and load_study(tmp_path / "plan.toml").title == "Unsaved"


def test_a_file_that_is_no_study_leaves_the_work_alone(window, tmp_path, answer):
    (tmp_path / "bad.toml").write_text("[design]\nalpah = 1", encoding="utf-8")
    window.document.set("title", "Mine")
    answer(ANSWER.Discard)
    window.files.open(tmp_path / "bad.toml")
    assert 'Did you mean "alpha"' in window.findChild(QMessageBox).text()
    assert window.document.study.title == "Mine"


def test_a_saved_copy_of_the_example_needs_nothing_from_the_program(window, tmp_path, save_to):
    installed = tmp_path / "installed"
    installed.mkdir()
    (installed / "patients.csv").write_text("id\n1\n", encoding="utf-8")
    save_study(Study(patients=PatientsSource(file=str(installed / "patients.csv"))), installed / "study.toml")
    assert window.welcome.isVisible()
    window.files.open_example(path=installed / "study.toml")
    assert (window.current_tab, window.document.path, window.welcome.isVisible()) == ("interim", None, False)
    save_to(tmp_path / "mine.toml")
    assert window.files.save()
    shutil.rmtree(installed)
    assert Path(load_study(tmp_path / "mine.toml").patients.file).read_text(encoding="utf-8") == "id\n1\n"


def test_dropped_data_go_to_the_data_tab(window, tmp_path, qtbot):
    (tmp_path / "patients.csv").write_text("id,time\n1,2\n", encoding="utf-8")
    with qtbot.waitSignal(window.document.files_dropped) as dropped:
        drop(window, tmp_path / "patients.csv")
    assert window.current_tab == "data" and dropped.args == [[tmp_path / "patients.csv"]]


def test_an_unexpected_error_can_be_copied_and_the_work_saved(window, tmp_path, wait_idle, no_leaks, save_to):
    window.document.set("title", "Kept")
    Worker(window).start(lambda progress: 1 / 0)
    wait_idle()
    assert isinstance(no_leaks.pop(), ZeroDivisionError) and window.error_dialog.isVisible()
    window.error_dialog.copy_button.click()
    assert "ZeroDivisionError" in QGuiApplication.clipboard().text()
    save_to(tmp_path / "rescued.toml")
    window.error_dialog.save_button.click()
    assert load_study(tmp_path / "rescued.toml").title == "Kept"


def test_no_tab_loads_the_numerical_libraries_on_the_ui_thread(tmp_path):
    code = (
        "import sys; from ui import start; from ui.controls import TABS\n"
        "application = start.Application(); window = start.open_window(application)\n"
        "[window.show_tab(name) for name in TABS]\n"
        "print(sorted({'numba', 'scipy', 'pandas'} & set(sys.modules)))"
    )
    assert run_python(code, tmp_path).stdout.strip() == b"[]"


def test_the_program_ends_cleanly_while_work_ignores_cancel(tmp_path):
    code = (
        "import sys, time; from ui import start, workers; opened = start.open_window\n"
        "def open_window(*arguments):\n"
        "    window = opened(*arguments); worker = workers.Worker(window)\n"
        "    worker.partial.connect(lambda _: window.close())\n"
        "    worker.start(lambda progress: (progress.publish(0), time.sleep(1000)))\n"
        "    return window\n"
        "start.open_window = open_window; sys.exit(start.run(None))"
    )
    ended = run_python(code, tmp_path)
    assert ended.returncode == 0 and b"Traceback" not in ended.stderr


def test_no_two_actions_share_a_shortcut(window, wait_idle):
    for name in TABS:
        window.show_tab(name)
    wait_idle()
    actions = [
        a for a in window.findChildren(QAction) if a.shortcutContext() != Qt.ShortcutContext.WidgetShortcut
    ]
    keys = [each.shortcut() for each in actions] + [each.key() for each in window.findChildren(QShortcut)]
    names = [key.toString() for key in keys if not key.isEmpty()]
    assert {"Ctrl+R", "Ctrl+P"} <= set(names) and len(names) == len(set(names))


def test_leaving_unfinished_work_asks_first(window, monkeypatch):
    def endless(progress):
        while True:
            progress(0, "Working")
            time.sleep(0.01)

    worker, asked = Worker(window, "A simulation"), []
    worker.start(endless)
    monkeypatch.setattr(QMessageBox, "question", lambda *box: asked.append(box[2]) or ANSWER.No)
    assert not window.close() and worker.busy and asked[0].startswith("A simulation has not finished")
    monkeypatch.setattr(QMessageBox, "question", lambda *_: ANSWER.Yes)
    assert window.close()


def test_a_clicked_tab_appears_and_old_news_goes(window, qtbot, wait_idle):
    window.tabs.setCurrentIndex(list(TABS).index("interim"))
    qtbot.waitUntil(
        lambda: any(each.isVisible() for each in window.tabs.currentWidget().findChildren(QPushButton))
    )
    window.document.status.emit("Look 1 is recorded.")
    window.files.new()
    assert not window.statusBar().currentMessage()
    wait_idle()


@pytest.mark.parametrize(("kind", "method"), [("threshold", "conditional-score"), ("guided", "log-rank")])
def test_a_new_study_asks_for_its_design_and_each_has_an_example(window, wait_idle, kind, method):
    window.example_buttons[kind].click()
    assert window.document.study.design.kind == kind and window.document.study.looks
    window.files.ask_new()
    window.findChild(NewStudyDialog).buttons[kind].click()
    window.tab("design")
    wait_idle()
    design = window.document.design.current
    assert (design.kind, design.method, design.notices, window.document.study.looks) == (kind, method, (), ())


@pytest.mark.parametrize(
    ("answer", "written"), [("Yes", ["a.jointenrich"]), ("No", ["a.toml"]), ("Cancel", [])]
)
def test_pins_are_not_dropped_from_a_study_file_unasked(
    window, wait_idle, monkeypatch, tmp_path, answer, written
):
    page = window.show_tab("design").show_page("compare")
    wait_idle()
    page.pin_button.click()
    wait_idle()
    answers = [getattr(QMessageBox.StandardButton, answer)]
    monkeypatch.setattr(QMessageBox, "question", lambda *_: answers.pop())
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "a.toml"), ""))
    assert window.files.save() == bool(written) != window.document.modified
    assert [path.name for path in tmp_path.glob("a.*") if path.suffix != ".lock"] == written
    if written:
        assert window.files.save()  # with no second question
        window.files.open(tmp_path / written[0])
        assert list(page.pins) == ["Design 1"] * (answer == "Yes")
    wait_idle()


def test_the_window_opens_within_its_screen(no_leaks, tmp_path):
    made = MainWindow(QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat))
    room = made.screen().availableSize()
    assert made.width() < room.width() and made.height() <= room.height() - 40
    made.deleteLater()
