import os
import subprocess
import sys
from dataclasses import replace

import pytest

from core.record.recovery import without_results
from core.record.store import save_project
from core.study.mapping import PatientsSource
from core.study.model import Look, Study
from resources import FOLDER
from tests.core.record.projects import CONTINUES, locked
from ui.shell import recovery as recovering

# It types a title and a look, and reports once a recovery copy is on the disk.
CHILD = """
import sys, time; from pathlib import Path
from ui import start; from ui.shell.recovery import watch_over
from core.study.model import Look, Summary
application = start.Application(); window = start.MainWindow(start._settings()); watch_over(window)
if len(sys.argv) > 2: window.files.open(Path(sys.argv[2]))
window.document.update({"title": "Typed before the crash", "looks": (Look(summary={"S1": Summary(-0.5)}),)})
while not list(Path(sys.argv[1]).rglob("*.recovery")): application.processEvents(); time.sleep(0.02)
print("kept", flush=True); time.sleep(600)
"""


def crash(tmp_path, *project):
    environment = os.environ | {"JOINTENRICH_SETTINGS": str(tmp_path / "settings.ini")}
    command = [sys.executable, "-c", CHILD, tmp_path, *project]
    with subprocess.Popen(command, cwd=FOLDER.parent, env=environment, stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline().strip() == b"kept"
        finally:
            child.kill()


@pytest.fixture
def recovery(window, user, monkeypatch):
    monkeypatch.setattr(recovering, "_DELAY_MS", 0)
    yield recovering.watch_over(window)
    user.about_unsaved_work = "Discard"
    window.close()


def copies(tmp_path):
    return list(tmp_path.rglob("*.recovery*"))


def test_work_on_a_project_survives_a_kill_beside_it(window, recovery, user, tmp_path, qtbot):
    save_project(locked(), user.file)
    crash(tmp_path, user.file)
    assert {path.parent for path in copies(tmp_path)} == {tmp_path} and recovery.isHidden()
    window.files.open(user.file)
    assert recovery.isVisible() and not window.document.modified
    recovery.restore_button.click()
    study = window.document.study
    assert (study.title, study.looks[0].summary["S1"].estimate) == ("Typed before the crash", -0.5)
    assert window.document.modified and recovery.isHidden() and window.files.save()
    qtbot.waitUntil(lambda: not copies(tmp_path))


def test_work_that_was_never_saved_survives_without_its_results(window, recovery, tmp_path):
    crash(tmp_path)
    recovery.look_for_copy()
    recovery.restore_button.click()
    assert (window.document.study.title, window.document.study.looks) == ("Typed before the crash", ())


def test_an_open_windows_copy_is_not_offered_and_goes_when_it_closes(window, recovery, user, tmp_path, qtbot):
    window.document.set("title", "Still open")
    qtbot.waitUntil(lambda: bool(list(tmp_path.rglob("*.recovery"))))
    recovery.look_for_copy()
    assert recovery.isHidden()
    user.about_unsaved_work = "Discard"
    assert window.close() and not copies(tmp_path)


def test_a_damaged_copy_is_reported_and_can_be_discarded(window, recovery, user, tmp_path):
    save_project(locked(), user.file)
    (tmp_path / "trial.jointenrich.0123abcd.recovery").write_bytes(b"PK")
    window.files.open(user.file)
    recovery.restore_button.click()
    assert "is damaged" in user.read[-1]
    recovery.discard_button.click()
    assert recovery.isHidden() and not copies(tmp_path)


def test_the_users_folder_gets_no_result_and_no_list_of_patients():
    study = Study(patients=PatientsSource(file="a.csv"), looks=(Look(),))
    assert without_results(study) == study
    assert without_results(replace(study, looks=(CONTINUES,))) == replace(study, looks=())
    assert without_results(replace(study, patients=PatientsSource(where={"id": ("P1",)}))) == Study()
