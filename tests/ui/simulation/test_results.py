import csv
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from scipy.stats import binomtest

from core.report.simulation.figures import paths_figure
from core.report.simulation.sentences import simulation_headline
from core.report.simulation.shares import intervals
from core.report.simulation.tables import simulation_table
from core.simulation.results import Measured, Z
from core.workflow.simulate import simulate_study
from tests.ui.conftest import PATIENCE_SECONDS
from ui.finished import Finished
from ui.simulation.running import with_time_left
from ui.simulation.tab import SimulationTab


def ran(tab, wait_idle):
    tab.run_button.click()
    wait_idle()
    return tab.show_page("results")


def test_a_run_shows_what_the_core_gives_and_goes_stale(tab, wait_idle):
    page, expected = ran(tab, wait_idle), simulate_study(tab.document.study).simulation
    assert tab.document.simulation.run.simulation.methods == expected.methods
    assert page.banner.headline.text() == simulation_headline(expected, "conditional-score")
    assert page.table.table.rows == simulation_table(expected).rows
    page.path_method.choose("cox")
    assert page.paths_plot.figure.title == "Cox: trials 1 to 30"
    tab.document.update({"title": "Renamed", "scenario.source": "Mine"})
    assert not page.stale_reason
    for key, value in (("scenario.association", 0.7), ("design.alpha", 0.05), ("simulation.seed", 2)):
        before = tab.document.value(key)
        tab.document.set(key, value)
        assert page.stale_reason
        tab.document.set(key, before)
        assert not page.stale_reason
    wait_idle()


def test_a_run_is_drawn_live_and_cancel_keeps_it_as_partial(tab, qtbot, wait_idle):
    tab.run_form.trials.setText("200000")
    with qtbot.waitSignal(tab.run_job.worker.partial, timeout=PATIENCE_SECONDS * 1000):
        tab.run_button.click()
    page = tab.show_page("results")
    assert "So far" in page.banner.text() and page.paths_plot.figure is not None
    assert tab.document.simulation is None
    tab.run_progress.cancel_button.click()
    wait_idle()
    simulation = tab.document.simulation.run.simulation
    assert 0 < simulation.trials < 200_000
    assert page.banner.text().startswith("Partial result: ")
    assert f"{simulation.trials:,} of 200,000" in page.banner.text()
    assert page.power_plot.figure.x.label == "Trials"


def test_a_run_that_never_starts_leaves_the_last_result(tab, wait_idle):
    page = ran(tab, wait_idle)
    kept, words = tab.document.simulation, page.banner.text()
    tab.run()
    tab.cancel()
    tab.run_form.trials.setText("0")
    ran(tab, wait_idle)
    assert "from 1 to" in tab.run_form.message("simulation.trials") and "See the message" in page.stale_reason
    assert tab.document.simulation is kept and page.banner.text() == words


def test_opening_another_study_drops_the_run_under_way(tab, qtbot, wait_idle):
    tab.run_form.trials.setText("200000")
    with qtbot.waitSignal(tab.run_job.worker.partial, timeout=PATIENCE_SECONDS * 1000):
        tab.run()
    tab.document.new()
    wait_idle()
    assert tab.document.simulation is None and not tab.show_page("results").content.isVisible()


def test_a_stored_result_is_shown_without_its_trials(tab, wait_idle):
    run = simulate_study(tab.document.study)
    tab.document.set_simulation(Finished(replace(run, trials={})))
    wait_idle()
    page = tab.show_page("results")
    assert page.table.table.rows == simulation_table(run.simulation).rows
    assert page.power_plot.isVisible() and not page.paths_plot.isVisible() and not page.stale_reason


def test_results_and_trials_export(tab, wait_idle, save_as, tmp_path):
    page = ran(tab, wait_idle)
    save_as(tmp_path / "results", "Excel workbook (*.xlsx)")
    page.export_button.click()
    save_as(tmp_path / "trials.csv")
    tab.show_page("trials").export_button.click()
    wait_idle()
    rows = list(openpyxl.load_workbook(tmp_path / "results.xlsx").active.values)
    assert len(rows) == 1 + 3 * len(page.table.table.rows)
    with (tmp_path / "trials.csv").open(encoding="utf-8-sig", newline="") as stream:
        assert [row["trial"] for row in csv.DictReader(stream)] == [str(n) for n in range(1, 31)]


def test_paths_are_the_trials_own_z(tab):
    run = simulate_study(tab.document.study)
    trials = run.trials["cox"]
    marks = {mark.label: mark for mark in paths_figure(run.simulation.designs["cox"], trials).marks}
    drawn = [y for label in ("Efficacy", "No efficacy") for y in marks[label].y if np.isfinite(y) and y]
    z = trials.path[:, :, Z]
    assert sorted(drawn) == sorted(z[np.isfinite(z)])
    assert len(marks["None selected"].y) == (trials.outcome["selected"] == 0).sum()


@pytest.mark.parametrize(("hits", "count"), [(0, 300), (7, 40), (25, 25)])
def test_intervals_are_wilsons(hits, count):
    _, low, high = intervals([Measured(hits / count, 0.0, count), Measured(None, None, 0)])
    assert (low[0], high[0]) == pytest.approx(tuple(binomtest(hits, count).proportion_ci(method="wilson")))
    assert np.isnan(low[1])


def test_the_time_left_leaves_out_the_preparation():
    said, moments = [], iter([0.0, 30.0, 40.0, 130.0])
    progress = with_time_left(lambda share, doing: said.append(doing), lambda: next(moments))
    for share in (0, 0.25, 0.25):
        progress(share, "Trials")
    assert said == ["Trials", "Trials, 30 s left", "Trials, about 5 min left"]


def test_results_count_as_unsaved_and_a_reopened_project_shows_both_pages(tab, window, wait_idle, tmp_path):
    document, path = tab.document, tmp_path / "trial.jointenrich"
    document.open_copy(
        replace(document.study, simulation=replace(document.study.simulation, methods=("cox",)))
    )
    headline = ran(tab, wait_idle).banner.text()
    assert document.modified and "Conditional score, is not among those simulated" in headline
    document.save(path)
    document.open(path)
    again = SimulationTab(document)
    window.central.box.addWidget(again)
    wait_idle()
    assert again.pages.current == "results" and again.show_page("results").banner.text() == headline
    assert again.show_page("scenario").table.table.rows
