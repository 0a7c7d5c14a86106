import shutil
import threading
from dataclasses import replace

import pytest
from PySide6.QtGui import QGuiApplication

from app.main import main
from core.problems import Cancelled
from core.record.store import change_project, open_project
from core.study.file import load_study
from core.study.model import Look, Summary
from tests.core.record.projects import CONTINUES, FIXTURES, INPUTS, codes, drop_first_patients
from ui.design import subgroups
from ui.design.set_aside import SetAside
from ui.project import open_project as keeper
from ui.record.log_view import LogView
from ui.record.panel import RecordPanel
from ui.report.menu import ask_for_report
from ui.widgets import waiting

MARK = "type-i-error-not-guaranteed"


def offered(panel):
    return {name for name, button in panel.buttons.items() if not button.isHidden()} - {"log", "verify"}


def on_disk(user):
    return open_project(user.file).project


def actions(project):
    return [entry.action for entry in project.log]


def current(live, wait_idle):
    live.follow()
    wait_idle()
    return live.current


def test_lock_record_save_reopen_and_record_the_final_look(window, recorded, panel, trial, user, wait_idle):
    assert "Continue in S1 only" in user.read[-1] and not recorded.modified and not offered(panel)
    first = on_disk(user).looks[0].result
    recorded.edit(replace(recorded.study, looks=trial.looks))
    assert window.files.save()
    window.files.new()
    shutil.rmtree(user.file.parent / "files")
    window.open_files([user.file])
    assert offered(panel) == {"show"} and window.files.recent[0] == str(user.file.resolve())
    window.show_tab("interim")
    panel.buttons["show"].click()
    assert offered(panel) == {"record"}
    assert current(recorded.analysis, wait_idle).looks[0] == first
    assert "248" in current_data_words(window, wait_idle)
    panel.buttons["record"].click()
    assert "Efficacy is shown in S1" in user.read[-1] and "The trial has ended" in panel.headline.text()
    panel.buttons["verify"].click()
    assert "Every check passed" in user.read[-1] and "not a signature" in user.read[-1]
    assert [look.result.decision for look in on_disk(user).looks] == ["continue", "efficacy"]
    for kind in ("design", "closed", "open"):
        dialog = ask_for_report(window, recorded, kind)
        dialog.simulate.set_value(False)
        dialog.write(user.file.with_name(f"{kind}.html"))
        wait_idle()
        dialog.close()
    closed = user.file.with_name("closed.html").read_text(encoding="utf-8")
    assert "Efficacy is shown in S1" in closed and on_disk(user).log[-1].hash in closed
    assert len(list(user.file.parent.glob("*.html"))) == 3 and window.close()


def current_data_words(window, wait_idle):
    tab = window.show_tab("data")
    wait_idle()
    return tab.results.banner.text()


def test_nothing_is_locked_if_the_user_backs_out(window, panel, user):
    user.agrees = False
    panel.buttons["lock"].click()
    assert not user.file.exists()
    user.agrees, user.file = True, ""
    panel.buttons["lock"].click()
    assert window.document.project.plan is None and offered(panel) == {"lock"}


def test_an_edit_is_exploration_until_it_is_reverted_or_amended(window, recorded, panel, user, wait_idle):
    locked = current(recorded.design, wait_idle)
    assert "Plan locked" in window.record_strip.label.text() and window.record_strip.isVisible()
    recorded.set("design.power", 0.95)
    assert (
        offered(panel) == {"amend", "revert"} and "power from 0.9 to 0.95" in window.record_strip.label.text()
    )
    assert "exploration" in codes(current(recorded.design, wait_idle))
    panel.buttons["revert"].click()
    assert current(recorded.design, wait_idle) == locked and not recorded.modified
    recorded.set("design.power", 0.95)
    panel.buttons["amend"].click()
    assert "Type I error not guaranteed" in user.read[-1] and not on_disk(user).amendments
    user.reason = "More power"
    panel.buttons["amend"].click()
    assert on_disk(user).amendments[0][1].reason == "More power" and not recorded.modified
    assert codes(current(recorded.analysis, wait_idle)) & {MARK, "exploration"} == {MARK}


def test_a_refused_amendment_is_explained(recorded, panel, user):
    recorded.set("design.subgroups", ("A", "B"))
    panel.buttons["amend"].click()
    assert "was not amended" in user.read[-1] and "cannot be renamed" in user.read[-1]


def test_exploration_is_logged_once_settled_and_outlasts_discarding(window, recorded, user, wait_idle):
    recorded.record._settle_timer.setInterval(100 * keeper.SETTLE_MS)
    for power in (0.8, 0.85):
        recorded.set("design.power", power)
        current(recorded.analysis, wait_idle)
    user.about_unsaved_work = "Discard"
    assert window.close()
    explored = [entry.text for entry in on_disk(user).log if entry.action == "explored"]
    assert [text.split()[2].rstrip(",") for text in explored] == ["design", "analysis"]
    assert all("0.85" in text for text in explored) and on_disk(user).draft is None


def test_a_saved_exploration_comes_back_as_one(window, recorded, panel, user):
    recorded.set("analysis.method", "cox")
    assert window.files.save()
    window.files.open(user.file)
    assert recorded.value("analysis.method") == "cox" and "Exploration" in panel.headline.text()
    user.file = user.file.with_name("exported.toml")
    window.files.export_study()
    assert load_study(user.file).analysis.method == "conditional-score"


@pytest.mark.parametrize("tab", ["data", "interim"])
def test_seeing_the_arms_before_the_lock_marks_a_changed_plan(
    tab, window, panel, trial, user, tmp_path, wait_idle
):
    window.files.open(tmp_path / "files" / "study.toml")
    window.show_tab(tab)
    wait_idle()
    assert not window.document.modified
    window.document.set("design.threshold", 0.5)
    panel.buttons["lock"].click()
    assert "Type I error not guaranteed" in user.read[-1] and MARK in codes(on_disk(user))
    wait_idle()


def test_equal_looks_give_their_own_data(window, panel, trial, user, tmp_path):
    document = window.document
    document.edit(replace(trial, looks=()))
    panel.buttons["lock"].click()
    panel.buttons["record"].click()
    drop_first_patients(tmp_path / "files", 4)
    document.edit(replace(document.study, looks=(*document.study.looks, Look())))
    first, second = (len(document.look_loader(look)(lambda *_: None).cohort) for look in document.study.looks)
    assert first == second + 4


def test_simulations_are_stored_and_come_back(window, user, trial, wait_idle):
    document = window.document
    document.edit(replace(trial, simulation=replace(trial.simulation, trials=10)))
    assert window.files.save()
    tab = window.show_tab("simulation")
    tab.run()
    wait_idle()
    expected = document.simulation.run.simulation
    assert document.modified and window.files.save()
    window.files.new()
    window.files.open(user.file)
    wait_idle()
    assert tab.run_job.view.run.simulation == expected and not document.modified


def test_a_study_file_is_possible_only_while_nothing_is_locked(window, panel, user, tmp_path):
    user.kind = "Study file, without data or record (*.toml)"
    assert window.files.save_as() and window.document.path == (tmp_path / "trial.toml").resolve()
    panel.buttons["lock"].click()
    user.file = tmp_path / "other.toml"
    assert window.files.save_as() and window.document.path.name == "other.jointenrich"


def test_a_project_changed_elsewhere_is_not_overwritten(window, recorded, user):
    assert main(["fit", str(user.file)]) == 0
    recorded.set("title", "Merged")
    assert window.files.save() and actions(on_disk(user))[-1] == "viewed"
    change_project(open_project(user.file), lambda p: p.with_study(replace(p.study, title="Theirs")))
    recorded.set("title", "Mine")
    assert not window.files.save() and "changed by another program" in user.read[-1]
    assert on_disk(user).study.title == "Theirs" and recorded.modified
    user.file = user.file.with_name("mine.jointenrich")
    assert window.files.save_as() and len(on_disk(user).looks) == 1


def test_a_failed_save_records_nothing(window, panel, trial, user, monkeypatch):
    window.document.edit(trial)
    panel.buttons["lock"].click()
    monkeypatch.setattr("os.fsync", lambda _: (_ for _ in ()).throw(OSError(28, "No space left on device")))
    panel.buttons["record"].click()
    assert "No space left" in user.read[-1] and not window.document.project.looks and not on_disk(user).looks
    window.document.record.finish_log()
    assert "The log was not saved" in panel.problem.text() and window.document.modified


def test_a_damaged_project_leaves_the_work_alone(window, user):
    user.file.write_bytes((FIXTURES / "format-1" / "trial.jointenrich").read_bytes()[:5000])
    before = window.document.study
    window.open_files([user.file])
    assert "is damaged" in user.read[-1] and window.document.study is before and not window.files.recent


def test_a_document_without_files_keeps_its_record_in_memory(document, user, qtbot):
    panel = RecordPanel(document)
    qtbot.addWidget(panel)
    document.edit(replace(document.study, design=INPUTS, looks=(CONTINUES,)))
    panel.buttons["lock"].click()
    panel.buttons["record"].click()
    assert len(document.project.looks) == 1 and not user.file.exists()


def test_the_log_shows_and_copies_text_as_text(window, recorded, panel, user):
    recorded.set("analysis.ties", "efron")
    user.reason = "=1+1 <b>bold</b>"
    panel.buttons["amend"].click()
    view = LogView(window, recorded.project, True)
    view.copy_button.click()
    assert (
        user.reason in view.entries.toPlainText() and f"'{user.reason}" in QGuiApplication.clipboard().text()
    )


def test_waiting_runs_off_the_ui_thread_and_can_be_cancelled(window, monkeypatch):
    def endless(progress):
        while True:
            progress(0.5, "Working")

    assert (
        waiting.wait_for("Quick", lambda _: threading.get_ident(), numerical=False) != threading.get_ident()
    )
    monkeypatch.setattr(waiting._Waiting, "_advance", lambda box: box.close())
    with pytest.raises(Cancelled):
        waiting.wait_for("Slow", endless, numerical=False)


def test_swapped_names_never_reach_the_mapping_of_record(recorded, panel, user):
    recorded.set("title", "Not yet saved")
    before = recorded.study
    first, second = before.design.subgroups
    for index, name in ((0, "Spare"), (1, first), (0, second)):
        recorded.edit(subgroups.renamed(recorded.study, index, name))
    recorded.edit(subgroups.added(recorded.study))
    recorded.save(user.file)
    assert open_project(user.file).project.study == before
    recorded.open(user.file)
    panel.buttons["revert"].click()
    assert recorded.study == before


def test_reverting_the_scale_brings_back_what_was_typed(recorded, panel):
    recorded.set("looks.2", Look(summary={recorded.study.design.subgroups[0]: Summary(-0.45, 0.16, 206)}))
    before = recorded.study
    recorded.edit(SetAside().with_method(before, "rmst"))
    panel.buttons["revert"].click()
    assert recorded.study == before
