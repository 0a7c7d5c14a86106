from dataclasses import replace

import pytest
from PySide6.QtWidgets import QFileDialog

from core.record.verify import verify_project
from core.study.file import load_study
from core.study.model import DesignInputs, Study
from tests.core.record.projects import changed, trial_in
from tests.ui.interim.trials import FIRST, figures, with_looks, words
from tests.ui.report.reading import Html
from ui.record.dialogs import Confirmation
from ui.report.dialog import ReportDialog

GUIDED = ['design.kind="guided"', 'analysis.method="log-rank"', "design.events_per_information=4"]


@pytest.fixture
def project_file(monkeypatch, tmp_path):
    """Where the window saves, with every question answered by yes."""
    path = tmp_path / "trial.jointenrich"
    monkeypatch.setattr(Confirmation, "ask", lambda _: True)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    return path


@pytest.mark.parametrize("name", ["pacto", "checkpac"])
def test_from_public_files_to_a_recorded_guided_look_and_a_closed_report(
    name, shared, window, wait_idle, project_file, tmp_path
):
    document = window.document
    document.open_copy(load_study(shared / "studies" / f"{name}.toml", GUIDED))
    tab = window.show_tab("interim")
    wait_idle()
    assert tab.banner.text().startswith("Stop for futility: no population is selected.")
    assert "Change from baseline" in figures(tab.view.pages["selection"])[1].title
    tab.record.buttons["lock"].click()
    wait_idle()

    form = tab.looks.forms[0]
    form.committee.who.choose("committee")
    assert [box.isChecked() for box in form.committee.keep.values()] == [False, True]
    wait_idle()
    assert "share of α" in form.message("looks.1.keep")
    form.committee.keep["S1"].click()
    wait_idle()
    assert "needs a reason" in form.message("looks.1.reason")
    form.committee.reason.setText("Too early to drop <anyone>")
    wait_idle()
    assert tab.banner.text().startswith("Continue in the full population. The committee made this selection.")
    tab.record.buttons["record"].click()
    wait_idle()
    [look] = document.project.looks
    assert (look.result.method, look.result.selected) == ("log-rank", "full")
    assert not document.project.marks and verify_project(project_file).passed

    ReportDialog(window, document, "closed").write(tmp_path / "closed.html")
    wait_idle()
    text = Html(tmp_path / "closed.html").text
    assert tab.banner.text() in text and "Too early to drop <anyone>" in text and "Recorded on" in text
    assert "S1 is kept by the committee, against the rule." in text and "lifelines library refitted" in text
    assert "fallback" not in [notice.code for notice in tab.view.analysis.notices]


def test_a_typed_response_keeps_a_subgroup_and_only_the_first_look_asks_for_one(window, wait_idle):
    window.document.open_copy(
        Study(design=DesignInputs(kind="guided", prevalence=(0.6, 0.4), log_hazard_ratio=-0.5))
    )
    tab = window.show_tab("interim")
    form = tab.looks.forms[0]
    form.source.choose("summary")
    for name, texts in {"S1": ("-0.1", "0.33", "37", "2.5"), "S2": ("0.1", "0.4", "26", "")}.items():
        for field, text in zip(form.summaries.fields[name].values(), texts, strict=True):
            field.setText(text)
    wait_idle()
    assert "Biomarker response: Z = 2.50 is above" in words(tab.view.pages["selection"])
    tab.looks.add_button.click()
    assert list(tab.looks.forms[1].summaries.fields["S1"]) == ["estimate", "se", "events"]


def test_the_threshold_design_offers_no_choice_to_the_committee(window, wait_idle):
    window.document.open_copy(with_looks(FIRST))
    tab = window.show_tab("interim")
    wait_idle()
    assert not tab.looks.forms[0].committee.who.isVisible() and not tab.view.pages["selection"]


def test_a_locked_trials_new_look_shows_its_counts_and_waits(window, wait_idle, project_file, tmp_path):
    document, study = (
        window.document,
        changed(trial_in(tmp_path / "files"), events_per_information=(6.09, 6.65)),
    )
    document.open_copy(replace(study, looks=study.looks[:1]))
    window.show_tab("interim").record.buttons["lock"].click()
    tab = window.show_tab("interim")
    wait_idle()
    assert tab.view is None and "% of the" in tab.results.empty.text.text()
    assert not tab.looks.forms[0].message("looks.1") and document.project.first_unblinding is None
    dialog = ReportDialog(window, document, "closed")
    dialog.write(tmp_path / "closed.html")
    assert "still hidden" in dialog.message.text()
    tab.results.empty.button.click()
    wait_idle()
    assert tab.banner.text().startswith("Continue")
    tab.record.buttons["record"].click()

    document.edit(replace(document.study, looks=(*document.study.looks, study.looks[1])))
    wait_idle()
    assert tab.banner.text().startswith("At look 1: Continue") and tab.panel.show_button.isVisible()
    assert "look-not-analysed" not in [notice.code for notice in tab.notices.notices]
    tab.panel.show_button.click()
    wait_idle()
    assert len(tab.view.analysis.looks) == 2 and not tab.panel.waiting.isVisible()
