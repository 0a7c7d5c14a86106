from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from core import analyse_study
from core.report.numbers import fixed
from core.study.file import load_study


def listed(tab, wait_idle):
    tab.run()
    page = tab.show_page("trials")
    wait_idle()
    return page


def test_the_list_is_filtered_to_match_the_summary(tab, wait_idle):
    page = listed(tab, wait_idle)
    page.method.choose("cox")
    page.kind.choose("efficacy")
    wait_idle()
    rejected = tab.document.simulation.run.simulation.methods["cox"].reject_any.value
    assert len(page.table.rows) == round(30 * rejected) > 0
    assert all(row[2] == "Efficacy" and float(row[5]) < 1 for row in page.table.rows)


def test_a_rehearsal_is_the_listed_trial_and_leaves_nothing_behind(tab, wait_idle):
    page = listed(tab, wait_idle)
    tab.document.set("scenario.association", 0.1)
    study, results, row = tab.document.study, tab.document.simulation, page.table.rows[4]
    page.table.selectRow(4)
    page.open_button.click()
    wait_idle()
    (window,) = page.window().rehearsals
    assert window.label.text().startswith("Simulated data, not real patients: trial 5 ")
    window.tabs.page(window.tabs.current)
    wait_idle()
    last = window.document.analysis.current.looks[-1]
    assert (last.decision.capitalize(), fixed(last.z)) == (row[2], row[4])
    window.tabs.show_page("data")
    wait_idle()
    folder = Path(window.document.study.patients.file).parent
    window.document.set("patients.file", str(folder.parent / "real.csv"))
    assert "Simulated data" not in window.label.text()
    window.close()
    wait_idle()
    assert not folder.exists() and not page.window().rehearsals
    assert tab.document.study is study and tab.document.simulation is results


def test_a_trial_is_saved_by_its_number_with_no_run(tab, wait_idle, monkeypatch, tmp_path):
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    page = tab.show_page("trials")
    page.number.setText("12345")
    page.method.choose("cox")
    for _ in range(2):
        page.save_button.click()
        wait_idle()
    assert (tmp_path / "simulated-trial-12345-2" / "study.toml").exists()
    saved = load_study(tmp_path / "simulated-trial-12345" / "study.toml")
    assert saved.analysis.method == "cox" and analyse_study(saved).looks[-1].decision != "continue"


def test_a_number_that_is_no_trial_is_explained(tab, wait_idle):
    page = tab.show_page("trials")
    page.number.setText("0")
    page.open_button.click()
    wait_idle()
    assert "numbered from 1" in page.problem.text() and not page.window().rehearsals
    page.number.setText("x")
    assert not page.open_button.isEnabled()
