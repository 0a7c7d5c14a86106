from dataclasses import replace

from core.report.figure import Line
from core.workflow.simulate import simulate_study
from core.workflow.sweep import grid, sweep_study
from tests.ui.conftest import PATIENCE_SECONDS
from ui.finished import Finished, SweepRun


def lines(plot):
    return {mark.label: mark for mark in plot.figure.marks if isinstance(mark, Line)}


def test_two_keys_with_one_of_a_single_subgroup(tab, wait_idle, save_as, tmp_path):
    page = tab.show_page("sweep")
    first, second = page.inputs.rows
    first.values.setText("0.8; 0.4")
    second.key.choose("log_hazard_ratio")
    assert not page.run_button.isEnabled() and "List the values" in page.inputs.note.text()
    second.subgroup.choose(2)
    second.values.setText("0; -0.5")
    page.run_button.click()
    wait_idle()
    page.slice.choose("Against Association, γ, at Direct log hazard ratio, θ in S2 = −0.5")
    study = tab.document.study
    point = replace(study, scenario=replace(study.scenario, association=0.4, log_hazard_ratio=(-0.5, -0.5)))
    expected = simulate_study(point).simulation.methods["cox"]
    power, selection, error = (lines(plot)["Cox"] for plot in page.plots[0])
    assert list(power.x) == [0.4, 0.8]
    assert [line.y[0] for line in (power, selection, error)] == [
        share.value for share in (expected.power, expected.selection["S1"], expected.fwer)
    ]
    save_as(tmp_path / "sweep.csv")
    page.export_button.click()
    wait_idle()
    assert (
        (tmp_path / "sweep.csv").read_text(encoding="utf-8-sig").startswith("association,log_hazard_ratio.2,")
    )
    assert not page.results.stale_reason
    page.inputs.design.choose(True)
    assert page.results.stale_reason


def test_the_papers_scenarios_need_no_scenario_and_change_no_study(window, wait_idle):
    window.document.set("simulation.trials", 4)
    study, page = window.document.study, window.show_tab("simulation").show_page("sweep")
    assert not page.run_button.isEnabled()
    page.inputs.kind.choose("paper")
    page.run_button.click()
    wait_idle()
    swept = [list(lines(plots[0])["Cox"].x) for plots in page.plots]
    assert swept == [[0, 0.4, 0.8, 1.2], [0, 0.25, 1, 2.25], [0, 2.5, 5, 7.5]]
    assert window.document.study is study and not page.results.stale_reason


def test_cancel_keeps_the_points_so_far_and_the_last_run(tab, qtbot, wait_idle):
    tab.run()
    wait_idle()
    run, page = tab.document.simulation.run, tab.show_page("sweep")
    tab.run_form.trials.setText("200000")
    with qtbot.waitSignal(tab.sweep_job.worker.partial, timeout=PATIENCE_SECONDS * 1000):
        page.run_button.click()
    tab.sweep_progress.cancel_button.click()
    wait_idle()
    assert page.banner.text().startswith("Partial result: ") and "1 of 3 points" in page.banner.text()
    assert tab.document.simulation.sweep.sweep.partial and tab.document.simulation.run is run


def test_an_impossible_point_is_named(tab, wait_idle):
    page = tab.show_page("sweep")
    page.inputs.rows[0].key.choose("slope_variance")
    page.inputs.rows[0].values.setText("5; 0")
    page.run_button.click()
    wait_idle()
    assert page.results.empty.text.text().startswith("At slope_variance = 0: A covariance")


def test_a_stored_sweep_brings_its_inputs(tab, wait_idle):
    study, page = tab.document.study, tab.show_page("sweep")
    sweep = sweep_study(study, grid({"error_variance.1": [0.25, 1]}))
    tab.document.set_simulation(Finished(sweep=SweepRun(study, sweep)))
    wait_idle()
    assert page.inputs.rows[0].axis == ("error_variance.1", (0.25, 1))
    assert len(page.table.table.rows) == 6 and not page.results.stale_reason


def test_a_warning_of_every_point_is_given_once(tab, wait_idle):
    tab.document.update({"scenario.max_patients": 40, "simulation.trials": 3})
    page = tab.show_page("sweep")
    page.run_button.click()
    wait_idle()
    (ran_out,) = (notice for notice in page.notices.notices if notice.code == "events-ran-out")
    assert ran_out.prominent and ran_out.message.endswith("There are 8 more like this.")


def test_a_stored_sweep_is_current_on_a_page_that_is_first_shown_later(tab, wait_idle):
    study = tab.document.study
    sweep = sweep_study(study, grid({"error_variance": [1]}))
    tab.document.set_simulation(Finished(sweep=SweepRun(study, sweep)))
    wait_idle()
    page = tab.show_page("sweep")
    assert page.inputs.rows[0].axis == ("error_variance", (1,)) and not page.results.stale_reason
