"""Whole trials in the real window, from the design to the reports."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QFileDialog, QMenu

from core.record.verify import verify_project
from core.simulation.results import EFFICACY_BOUND, Z
from core.study.presets import BASE_SCENARIO
from tests.ui.interim.trials import FIRST, SIMULATED, rehearsed, with_looks
from tests.ui.report.reading import Html
from ui.record.dialogs import Confirmation
from ui.report.dialog import ReportDialog


@pytest.fixture
def dialog_for(window):
    def choose(title):
        menu = next(menu for menu in window.findChildren(QMenu) if menu.title() == "&Reports")
        next(action for action in menu.actions() if title in action.text()).trigger()
        return next(dialog for dialog in window.findChildren(ReportDialog) if dialog.isVisible())

    return choose


@pytest.fixture
def export(dialog_for, wait_idle, tmp_path, monkeypatch):
    """Writes a report from the menu, and gives the text of its HTML or the bytes of its PDF."""
    monkeypatch.setattr("core.diagnostics.forecast.FUTURES", 100)

    def write(title, look=None, suffix=".html"):
        dialog, stem = dialog_for(title), tmp_path / f"{title}-{look}"
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(stem), ""))
        dialog.simulate.set_value(False)
        if look:
            dialog.look.choose(look)
        dialog.buttons[suffix == ".html"].click()
        path = stem.with_suffix(suffix)
        assert not path.exists()  # It is written on a worker.
        wait_idle()
        assert dialog.written == path, dialog.message.text()
        dialog.close()
        return Html(path).text if suffix == ".html" else path.read_bytes()

    return write


def test_three_looks_and_three_subgroups_from_design_to_final_report(window, wait_idle, export, tmp_path):
    document, form = window.document, window.show_tab("design").form
    form.subgroups.add_button.click()
    for field, name in zip(form.subgroups.names, ("<b>HER2−</b>", "=1+1", "Other"), strict=False):
        field.setText(name)
    form["design.selection_probability"].setText("0.45")
    form["design.timing"].setText("0.75")
    form["design.alpha_spending.family"].choose("obrien-fleming")
    form["design.futility"].choose("non-binding")
    wait_idle()
    assert "Its 3 disjoint subgroups" in export("Design")

    scenario = replace(BASE_SCENARIO, log_hazard_ratio=(-0.4, -0.4, 0.0))
    study, trial = rehearsed(
        replace(document.study, scenario=scenario),
        tmp_path / "data",
        lambda outcome: (outcome["looks"], outcome["selected"], outcome["decision"]) == (3, 3, 1),
    )
    document.update({"patients": study.patients, "samples": study.samples, "looks.1": study.looks[0]})
    document.show_look()
    tab = window.show_tab("interim")
    for number, look in enumerate(study.looks[1:], 2):
        wait_idle()
        assert tab.banner.text().startswith("Continue in <b>HER2−</b> and =1+1 only.")
        tab.looks.add_button.click()
        document.update({f"looks.{number}.patients": look.patients, f"looks.{number}.samples": look.samples})
    wait_idle()
    z, bound = trial.result.path[0, 2, [Z, EFFICACY_BOUND]]
    answer = (
        f"Efficacy is shown in <b>HER2−</b> and =1+1. Z = {z:.2f} reaches the efficacy bound of {bound:.2f}."
    )
    assert tab.banner.text().startswith(answer)
    report = export("Closed")
    assert answer in report and "Adjusted for selection and stopping" in report


def test_lock_record_save_reopen_record_the_final_look_and_export(
    window, wait_idle, export, tmp_path, monkeypatch
):
    study, _ = rehearsed(
        SIMULATED, tmp_path / "data", lambda outcome: (outcome["looks"], outcome["decision"]) == (2, 1)
    )
    document, path = window.document, tmp_path / "trial.jointenrich"
    monkeypatch.setattr(Confirmation, "ask", lambda _: True)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    document.edit(SIMULATED)
    tab = window.show_tab("interim")
    tab.record.buttons["lock"].click()
    document.update({"patients": study.patients, "samples": study.samples, "looks.1": study.looks[0]})
    document.show_look()
    wait_idle()
    first = tab.banner.text()
    tab.record.buttons["record"].click()
    assert window.files.save()

    window.files.new()
    for file in (tmp_path / "data").glob("*-look-1.csv"):
        file.unlink()
    window.files.open(path)
    window.show_tab("interim")
    wait_idle()
    assert tab.banner.text() == first and tab.looks.forms[0].heading.text() == "Look 1: recorded"
    assert not tab.looks.forms[0].remove_button.isVisible()
    tab.looks.add_button.click()
    wait_idle()
    tab.record.buttons["record"].click()
    wait_idle()
    assert document.project.ended and verify_project(path).passed

    final, interim = export("Closed"), export("Closed", look=1)
    assert tab.banner.text() in final and "Recorded look 2" in final and "Locked the plan" in final
    assert (
        first in interim
        and "Recorded look 1" in interim
        and "ook-2" not in interim
        and "Recorded look 2" not in interim
    )
    assert "Locked on" in export("Design") and "So far: " in export("Open", look=1)
    assert "not guaranteed" not in final and export("Closed", look=1, suffix=".pdf").startswith(b"%PDF")


def test_the_box_refuses_what_cannot_be_read_and_closes_with_its_study(
    window, dialog_for, wait_idle, tmp_path
):
    window.document.open_copy(with_looks(FIRST))
    dialog = dialog_for("Open")
    dialog.rate.setText("many")
    dialog.write(tmp_path / "report.pdf")
    assert "cannot be read" in dialog.message.text()
    dialog.rate.setText("")
    dialog.write(tmp_path / "report.pdf")
    wait_idle()
    assert "needs patient data" in dialog.message.text() and not (tmp_path / "report.pdf").exists()
    window.document.new()
    assert not dialog.isVisible()
