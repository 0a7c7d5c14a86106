"""The Data tab, used as a person uses it, in the real window."""

import datetime
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QPushButton

from core.study.file import load_study
from core.study.mapping import EventCoding, PatientsSource, SamplesSource
from core.study.model import Look, Summary
from tests.core.data.forms import assert_is_the_trial, trial, with_cell, write_csv, write_xpt, written
from ui.data.codings import LEAVE_OUT

PATIENTS, SAMPLES = trial()


def drop(widget, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    buttons, keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    widget.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, buttons, keys))


def decision(window, wait_idle):
    interim = window.show_tab("interim")
    wait_idle()
    return window.document.analysis.current.looks[-1], interim.banner.text()


def test_checkpac_from_an_empty_window_to_the_decision(
    window, tab, shared, choose, assign, wait_idle, tmp_path
):
    document, workbook = window.document, shared / "data/checkpac/supplementary_tables.xlsx"
    document.set("design", load_study(shared / "studies/checkpac.toml").design)
    assert tab.frame.empty.title.text() == "No patient data yet"

    form = tab.inputs.pane("patients")
    form["patients.file"].choose(workbook)
    wait_idle()
    assert "Table S1" in form.message("patients.sheet")
    for key, value in {
        "sheet": "Table S1",
        "id": "Patient",
        "time": "OS (days)",
        "unit": "days",
        "event.column": "Deceased",
        "arm.column": "Arm",
        "subgroup.column": "Sex",
    }.items():
        choose(form[f"patients.{key}"], value)
    assign(form, "event", {"Yes": "event", "No": "censored"})
    assign(form, "arm", {2: "experimental", 1: "control"})
    assign(form, "subgroup", {"m": "S1", "f": "S2"})
    assert tab.results.banner.headline.text() == "43 patients, 42 events"

    form = tab.inputs.pane("samples")
    drop(form["samples.file"], workbook)
    wait_idle()
    for key, value in {
        "sheet": "Table S2",
        "id": "Patient",
        "time": "Days from Treatment Initiation",
        "unit": "days",
        "value": "WGMAF",
        "transform": "log",
    }.items():
        choose(form[f"samples.{key}"], value)
    assert "not detected" in form.message("samples.not_detected")
    form["samples.not_detected"].setText("1e-4")

    look, sentence = decision(window, wait_idle)
    assert (look.method, look.decision) == ("cox-biomarker", "continue")
    assert look.z == pytest.approx(1.6008923, abs=1e-4)
    assert "Continue in S1 only" in sentence
    assert any("fallback" in notice.code for notice in document.analysis.current.notices)
    document.save(tmp_path / "study.toml")
    assert load_study(tmp_path / "study.toml").patients.event == EventCoding("Deceased", ("Yes",), ("No",))


def test_three_adam_files_dropped_reach_a_decision(window, shared, choose, assign, wait_idle):
    reference = load_study(shared / "studies/adam-synthetic.toml")
    window.document.update({"design": reference.design, "analysis": reference.analysis})
    drop(window, *sorted((shared / "data/adam-synthetic").iterdir()))
    wait_idle()
    tab = window.tab("data")
    assert tab.proposal.isVisible() and window.document.study.patients is None
    tab.proposal.transform.choose("none")
    tab.proposal.use_button.click()
    wait_idle()

    form = tab.inputs.pane("patients")
    choose(form.filters.fields["PARAMCD"], "OS")
    assign(form, "arm", {"A: Drug X": "experimental", "B: Placebo": "control", "C: Combination": LEAVE_OUT})
    choose(form["patients.subgroup.column"], "BMRKR2")
    assign(form, "subgroup", {"LOW": "S1", "MEDIUM": "S1", "HIGH": "S2"})
    choose(tab.inputs.pane("samples").filters.fields["PARAMCD"], "CRP")

    look, sentence = decision(window, wait_idle)
    fits = window.document.analysis.current.evidence[0].methods["cox-biomarker"]
    assert [fits[name].estimate for name in ("S1", "S2")] == pytest.approx(
        [0.20357597, -0.19206636], abs=1e-5
    )
    assert look.decision == "futility" and "Stop" in sentence


def test_every_key_has_a_control(tab):
    for role, source in (("patients", PatientsSource), ("samples", SamplesSource)):
        keys = {key.split(".")[1] for key in tab.inputs.pane(role).rows}
        assert keys >= set(source.__dataclass_fields__)


def test_an_error_shows_its_rows_and_keeps_the_mapping(tab, opened, wait_idle, tmp_path):
    study = written(tmp_path, with_cell(PATIENTS, 7, "days", "<b>soon</b>"))
    document, checks = opened(study), tab.results.page("checks")
    wait_idle()
    assert "<b>soon</b>" in tab.inputs.pane("patients").message("patients.time")
    assert [checks.rows.rows[0][:3], len(checks.rows.rows)] == [["7", "6", "<b>soon</b>"], 1]
    assert document.study == study and not tab.results.pages.isTabEnabled(0)

    write_csv(tmp_path / "patients.csv", PATIENTS)
    tab.reload()
    wait_idle()
    assert not tab.inputs.pane("patients").message("patients.time")
    assert_is_the_trial(tab.results.view.data.cohort)


def test_a_missing_file_is_named_and_its_mapping_still_shown(tab, opened, tmp_path):
    study = written(tmp_path)
    (tmp_path / "patients.csv").unlink()
    document, form = opened(study), tab.inputs.pane("patients")
    assert "cannot be read" in form.message("patients.file") and document.study == study
    assert form.meanings["arm"].fields["A"].value == "experimental"


def test_a_click_shows_the_rows_left_out(tab, opened, wait_idle, tmp_path):
    opened(written(tmp_path, None, [["Results"], *SAMPLES, [99, 3, "", 0.5]]))
    checks = tab.results.page("checks")
    for text, first in (("1: matches no patient", "99"), ("1: above the header", "Results")):
        checks.select([entry.text for entry in checks.entries].index(text))
        wait_idle()
        assert [row[1] for row in checks.rows.rows] == [first]


def test_the_overview_and_the_labels(tab, opened, qtbot, tmp_path):
    study = written(tmp_path)
    file = write_xpt(tmp_path / "p.xpt", PATIENTS, column_labels={"days": "Overall survival"})
    opened(replace(study, patients=replace(study.patients, file=str(file))))
    overview, own = tab.results.page("overview"), [row for row in PATIENTS if row[1:3] == ["A", "NA"]]
    events = sum(row[4] == "dead" for row in own)
    assert overview.counts.rows[0][:4] == ["S1", "Experimental", str(len(own)), str(events)]
    assert overview.plan.rows[0][:3] == [
        "Look 1",
        "S1",
        str(sum(row[2:5:2] == ["NA", "dead"] for row in PATIENTS)),
    ]
    qtbot.waitUntil(lambda: len(overview.curves.plots) == 3)
    assert overview.curves.plots[0].figure.rows[0].texts[0] == str(len(own))
    biomarker = tab.results.page("biomarker")
    qtbot.waitUntil(lambda: len(biomarker.paths.plots) == 2)
    assert biomarker.paths.plots[0].figure.y.label == "log(value)"
    assert "days\nOverall survival" in tab.results.page("preview").table.headers
    assert tab.inputs.pane("patients")["patients.time"].currentText() == "days – Overall survival"


def test_an_ambiguous_file_opens_its_setting(tab, opened, choose, tmp_path):
    settings = {"time": None, "date": "date"}
    opened(written(tmp_path, None, [["id", "date", "value"], [1, "02/03/2021", 1]], samples=settings))
    assert tab.inputs.steps.tabText(1) == "Samples (!)" and len(tab.results.view.data.cohort) == 60
    choose(tab.inputs.pane("samples")["samples.date_order"], "dmy")
    assert tab.results.view.error is None


def test_filters_and_left_out_values(tab, opened, choose, assign, wait_idle, tmp_path):
    document, form = opened(written(tmp_path)), tab.inputs.pane("patients")
    choose(form.filter_adder, "status")
    form.filters.fields["status"].tick("dead")
    assign(form, "subgroup", {"Négatif": LEAVE_OUT})
    assert document.study.patients.where == {"status": ("dead",), "grp": ("NA",)}
    assert len(tab.results.view.data.cohort) == sum(row[2:5:2] == ["NA", "dead"] for row in PATIENTS)
    choose(form["patients.subgroup.column"], "arm")
    form.filters.findChildren(QPushButton)[-1].click()
    wait_idle()
    assert document.study.patients.where == {}


def test_wide_samples(tab, opened, choose, wait_idle, tmp_path):
    opened(written(tmp_path, None, [["id", "Day 0", "later", "when"], [1, 0.5, 0.25, 30]]))
    form = tab.inputs.pane("samples")
    choose(form.wide, True)
    choose(form.visit_adder, "Day 0")
    choose(form.visit_adder, "later")
    assert '"later"' in form.message("samples.visits")
    form.visits.fields["later"][1].setText("28")
    wait_idle()
    assert tab.results.view.data.cohort.sample_time * 365.25 == pytest.approx([0, 28])
    choose(form.visits.fields["later"][0], "when")
    assert tab.results.view.data.cohort.sample_time * 365.25 == pytest.approx([0, 30])


def test_a_look_at_the_tenth_event_leaves_typed_summaries_alone(tab, opened, wait_idle, tmp_path):
    typed = Look(summary={"S1": Summary(-0.4, 0.3, 50), "S2": Summary(0.1, 0.4, 30)})
    document, looks = opened(replace(written(tmp_path), looks=(typed,))), tab.inputs.pane("looks")
    looks.finder.count.setText("10")
    looks.finder.add_button.click()
    looks.forms[1]["looks.2.final"].click()
    wait_idle()
    tenth = sorted(row[6] for row in PATIENTS if row[2:5:2] == ["NA", "dead"])[9]
    assert document.study.looks == (typed, Look(cutoff=tenth, final=True))
    assert tab.results.view.events["S1"] == 10

    looks.forms[1]["looks.2.cutoff"].setText("1 March")
    assert "Cutoff date" in tab.frame.stale_reason
    looks.forms[1]["looks.2.cutoff"].setText(str(datetime.date(2001, 1, 1)))
    wait_idle()
    assert "Nobody had entered" in looks.forms[1].message("looks.2.cutoff")
    looks.forms[1].remove_button.click()
    assert document.study.looks == (typed,)


def test_new_files_become_a_look_and_a_bad_drop_changes_nothing(window, tab, opened, wait_idle, tmp_path):
    study = written(tmp_path)
    document = opened(study)
    (tmp_path / "plan.pdf").write_bytes(b"%PDF-1.7")
    drop(window, tmp_path / "plan.pdf")
    wait_idle()
    assert "is a PDF" in tab.inputs.refusal.text() and document.study == study
    files = write_csv(tmp_path / "p2.csv", PATIENTS), write_csv(tmp_path / "s2.csv", SAMPLES)
    drop(window, *files)
    wait_idle()
    tab.proposal.look_button.click()
    wait_idle()
    assert document.study == replace(
        study, looks=(Look(), Look(patients=str(files[0]), samples=str(files[1])))
    )
    assert tab.results.view.data.sources == files


def test_a_removed_file_keeps_its_mapping_for_the_next(tab, opened, tmp_path):
    study = written(tmp_path)
    document, field = opened(study), tab.inputs.pane("samples")["samples.file"]
    field.clear_button.click()
    assert document.study.samples is None
    field.choose(study.samples.file)
    assert document.study == study


def test_reading_can_be_cancelled_and_taken_up_again(window, tab, wait_idle, qtbot, monkeypatch, tmp_path):
    started = threading.Event()

    def endless(progress):
        started.set()
        while not threading.Event().wait(0.01):
            progress(0.5, "Reading")

    with monkeypatch.context() as patch:
        patch.setattr(window.document, "look_loader", lambda *arguments: endless)
        window.document.open_copy(written(tmp_path))
        qtbot.waitUntil(started.is_set)
        [each for each in tab.findChildren(QPushButton) if each.text() == "Cancel"][-1].click()
        wait_idle()
    assert tab.frame.empty.title.text() == "The data were not read"
    tab.frame.empty.button.click()
    wait_idle()
    assert_is_the_trial(tab.results.view.data.cohort)
    assert "weight" in tab.inputs.pane("patients")["patients.id"].values


def test_a_project_without_its_files_shows_its_copy(window, tab, wait_idle, tmp_path):
    deaths = sorted(row[6] for row in PATIENTS[1:] if row[2] == "NA" and row[4] == "dead")
    document = window.document
    document.edit(replace(written(tmp_path), looks=(Look(cutoff=deaths[9]),)))
    document.save(tmp_path / "trial.jointenrich")
    document.new()
    for path in tmp_path.glob("*.csv"):
        path.unlink()
    document.open(tmp_path / "trial.jointenrich")
    wait_idle()
    assert tab.results.view.error is None
    assert "the copy of the data in the project is used" in tab.results.banner.text()
    finder = tab.inputs.pane("looks").finder
    finder.count.setText("20")
    assert finder.date == deaths[19]
    checks = tab.results.page("checks")
    checks.select(next(n for n, entry in enumerate(checks.entries) if "after the cutoff" in entry.text))
    wait_idle()
    assert "keeps only the data in use" in checks.caption.text()


def test_nothing_is_unblinded_while_the_tab_is_hidden(window, tab, opened, wait_idle, tmp_path):
    window.show_tab("design")
    document = opened(written(tmp_path))
    assert not any(entry.unblinded for entry in document.project.log)
    window.show_tab("data")
    wait_idle()
    assert tab.results.banner.text().startswith("60 patients")
    assert any(entry.unblinded for entry in document.project.log)
