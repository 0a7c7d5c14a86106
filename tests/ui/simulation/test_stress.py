import csv
from dataclasses import replace

import pytest

from core.report.simulation.stress import stress_sentence
from core.workflow.stress import stress_study
from tests.ui.conftest import PATIENCE_SECONDS


@pytest.fixture
def page(tab, wait_idle):
    """The guided design on realistic ctDNA."""
    study = tab.document.study
    tab.document.edit(
        replace(study, design=replace(study.design, kind="guided"), analysis={}, simulation={"trials": 40})
    )
    tab.form.use_ctdna_case()
    wait_idle()
    return tab.show_page("stress")


def test_the_page_shows_what_the_core_gives_exports_it_and_goes_stale(
    tab, page, wait_idle, save_as, tmp_path
):
    page.both_kinds.click()
    page.run_button.click()
    wait_idle()
    expected, kept = stress_study(tab.document.study, both_kinds=True), tab.document.simulation.stress.stress
    assert kept.methods == ("log-rank", "conditional-score")
    assert [world.simulation.methods for world in kept.worlds.values()] == [
        world.simulation.methods for world in expected.worlds.values()
    ]
    assert page.banner.headline.text() == stress_sentence(expected, "log-rank")
    assert len(page.table.table.rows) == 14

    save_as(tmp_path / "stress.csv")
    page.export_button.click()
    wait_idle()
    with (tmp_path / "stress.csv").open(encoding="utf-8-sig") as stream:
        assert {row["world"] for row in csv.DictReader(stream)} == set(expected.worlds)
    assert not page.results.stale_reason
    tab.document.set("scenario.treatment_response", -1.0)
    assert page.results.stale_reason
    wait_idle()


def test_it_fills_in_live_and_cancel_keeps_it_as_partial(tab, page, qtbot, wait_idle):
    tab.run_form.trials.setText("200000")
    with qtbot.waitSignal(tab.stress_job.worker.partial, timeout=PATIENCE_SECONDS * 1000):
        page.run_button.click()
    assert "So far" in page.banner.text() and page.plot.figure is not None
    tab.stress_progress.cancel_button.click()
    wait_idle()
    assert 0 < tab.document.simulation.stress.stress.trials < 200_000
    assert "Partial result" in page.banner.text()


def test_an_impossible_scenario_gets_its_message(tab, page, wait_idle):
    tab.document.set("scenario.response_slope_covariance", 50.0)
    page.run_button.click()
    wait_idle()
    assert tab.document.simulation is None and "impossible" in tab.stress_job.problem.message


def test_a_guided_run_lists_its_trials_and_sweeps_the_response(tab, page, wait_idle):
    tab.run_button.click()
    wait_idle()
    assert "The guided design selects" in tab.show_page("results").banner.headline.text()
    trials = tab.show_page("trials")
    wait_idle()
    assert len(trials.table.rows) == 40
    sweep = tab.show_page("sweep")
    sweep.inputs.rows[0].set_axis("treatment_response.1", (-2.0, 0.0))
    sweep.run()
    wait_idle()
    assert len(sweep.table.table.rows) == 2
