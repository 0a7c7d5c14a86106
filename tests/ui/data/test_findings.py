"""Remedies, the choice of a transform, the comparison with the look before, and counts that unblind nobody."""

import datetime
from dataclasses import replace

from core.study.model import Look
from tests.core.data.forms import (
    assert_is_the_trial,
    changed,
    trial,
    with_cell,
    with_column,
    write_csv,
    written,
)
from tests.ui.record.conftest import User
from ui.data.remedies import Remedies
from ui.record.panel import RecordPanel

PATIENTS, SAMPLES = trial()


def test_a_warnings_remedy_is_one_click_and_can_be_undone(tab, opened, wait_idle, tmp_path):
    rows = with_column(PATIENTS, "ITTFL", lambda row: "Yes" if row["id"] == 3 else "Y")
    study = written(tmp_path, rows, patients={"where": {"ITTFL": ["Y"]}})
    document, results = opened(study), tab.results
    assert "“Keep rows by”" in results.banner.text() and "patients.where" not in results.banner.text()
    results.remedies.buttons[0].click()
    wait_idle()
    assert_is_the_trial(results.view.data.cohort)
    assert not results.remedies.isVisible()
    document.undo()
    assert document.study == study


def test_an_errors_remedy_stands_in_the_list_and_shows_in_its_control(tab, opened, wait_idle, tmp_path):
    opened(written(tmp_path, None, [*SAMPLES, [3, 3, "", "lost, in post"]]))
    checks = tab.results.page("checks")
    assert "lost" not in tab.results.banner.text()
    wait_idle()
    tab.reload()  # The list is filled again while it is in sight.
    wait_idle()
    remedy = checks.findChildren(Remedies)[-1].buttons[0]
    assert remedy.height() >= remedy.sizeHint().height()
    remedy.click()
    wait_idle()
    assert_is_the_trial(tab.results.view.data.cohort)
    field = tab.inputs.pane("samples")["samples.missing"]
    assert field.isVisible() and field.text() == '"lost, in post"'
    field.setText(field.text() + ", 999")
    assert tab.document.study.samples.missing == ("lost, in post", "999")


def test_a_link_unfolds_its_control(window, tab, opened, tmp_path):
    opened(written(tmp_path))
    tab.open_inputs("samples.combine")
    assert tab.inputs.pane("samples")["samples.combine"].isVisible()


def test_the_logarithm_is_proposed_and_the_user_must_choose(window, tab, wait_idle, tmp_path):
    tab.open_files([write_csv(tmp_path / "p.csv", PATIENTS), write_csv(tmp_path / "s.csv", SAMPLES)])
    wait_idle()
    page = tab.proposal
    assert "logarithm is proposed" in page.advice.text() and not page.use_button.isEnabled()
    page.transform.choose("log10")
    page.use_button.click()
    wait_idle()
    assert window.document.study.samples.transform == "log10"


def test_a_look_is_compared_with_the_one_before(tab, opened, tmp_path):
    later = changed(with_cell(PATIENTS, 2, "days", 5000), "arm", {"A": "B", "B": "A"}.get)
    looks = (Look(), Look(patients=str(write_csv(tmp_path / "later.csv", later))))
    opened(replace(written(tmp_path), looks=looks))
    assert "Look 2 contradicts look 1" in tab.results.banner.text()
    rows = tab.results.page("changes").table.rows
    assert {row[1] for row in rows if "arm" in row[0].lower()} == set(map(str, range(1, 61)))


def test_a_locked_plans_counts_unblind_nobody_until_asked(window, tab, wait_idle, tmp_path, monkeypatch):
    cutoff, document = datetime.date(2023, 1, 1), window.document
    window.show_tab("design")
    document.edit(replace(written(tmp_path), looks=(Look(cutoff),)))
    User(monkeypatch).file = tmp_path / "trial.jointenrich"
    panel = RecordPanel(document)
    window.central.box.addWidget(panel)
    panel.buttons["lock"].click()
    window.show_tab("data")
    wait_idle()
    events = sum(row[2] == "NA" and row[4] == "dead" and row[6] <= cutoff for row in PATIENTS[1:])
    overview = tab.results.page("overview")
    assert [row[:2] for row in overview.counts.rows] == [
        ["S1", "Both"],
        ["S2", "Both"],
        ["Full population", "Both"],
    ]
    assert overview.counts.rows[0][3] == str(events) and not tab.results.view.survival
    assert [tab.results.pages.isTabEnabled(index) for index in range(5)] == [True, False, True, False, False]
    assert not any(entry.unblinded for entry in document.project.log)
    tab.results.unblind_button.click()
    wait_idle()
    assert tab.results.view.survival and any(entry.unblinded for entry in document.project.log)
    document.set("looks", (*document.study.looks, Look()))
    wait_idle()
    assert tab.results.view.blind
