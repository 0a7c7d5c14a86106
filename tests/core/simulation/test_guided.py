import csv
from dataclasses import replace

import numpy as np
import pytest

from core.design.ledger import DECISIONS
from core.problems import InputError
from core.simulation.rehearsal import rehearse, save_rehearsal
from core.simulation.results import EFFICACY_BOUND, Z
from core.study.file import load_study
from core.study.populations import population_name
from core.workflow.analyse import Analyser
from core.workflow.design import design_study
from core.workflow.simulate import simulate_study, simulators_of
from core.workflow.sweep import grid, sweep_study
from tests.core.simulation.studies import guided_study, study_with
from tests.core.simulation.test_trials import same

THREE = {
    "subgroups": ("A", "B", "C"),
    "prevalence": (0.5, 0.3, 0.2),
    "alpha_shares": {"A": 0.4, "A+B": 0.3, "full": 0.3},
    "timing": (0.5, 0.75),
    "allocation_ratio": 2,
}
FOR_THREE = {"log_hazard_ratio": (-0.2, -0.2, 0), "treatment_response": (-0.5, 0, 0)}


@pytest.mark.parametrize(
    ("study", "trials"),
    [
        (guided_study(log_hazard_ratio=(-0.2, 0), treatment_response=(-0.4, 0)), 10),
        (guided_study(design=THREE, **FOR_THREE), 8),
        (guided_study(design={"keep_if": {"conditional-score": 1.0, "cox": 1.8, "cox-biomarker": 1.5}}), 8),
        (guided_study(design={"keep_if": {"rmst": 1.5}}, analysis={"horizon": 1.5, "strata": ("site",)}), 3),
        (
            guided_study(
                analysis={"better": "higher", "baseline_days": 10}, visit_weeks=(-1, 1, 6), assay_shift=2
            ),
            5,
        ),
        (guided_study(analysis={"baseline_biomarker": False}, detection_limit=(0, 1), max_patients=150), 5),
        (guided_study(design={"keep_if": {"log-rank": -9}}, max_patients=8), 12),
    ],
)
def test_saved_trials_analyse_to_the_simulators_own_decisions(study, trials, tmp_path):
    simulator = simulators_of(study)["log-rank"]
    for number in range(1, trials + 1):
        rehearsal = rehearse(simulator, number)
        saved, outcome = (
            load_study(save_rehearsal(rehearsal, tmp_path / str(number))),
            rehearsal.result.outcome[0],
        )
        analysis = Analyser(saved, design_study(saved), with_diagnostics=False).run()
        assert len(analysis.looks) + bool(analysis.undecided) == outcome["looks"]
        decision = "no decision" if analysis.undecided else analysis.looks[-1].decision
        assert decision == DECISIONS[outcome["decision"]]
        for look, step in zip(analysis.looks, rehearsal.result.path[0], strict=False):
            assert look.selected == population_name(saved.design.subgroups, int(outcome["selected"]))
            if outcome["selected"]:
                assert (look.z, look.efficacy) == pytest.approx(step[[Z, EFFICACY_BOUND]], abs=1e-6)


@pytest.mark.parametrize("limit", [-0.5, (0.0, 1.0)])
def test_a_rehearsal_reports_what_was_not_detected_as_a_laboratory_does(limit, tmp_path):
    rehearsal = rehearse(simulators_of(guided_study(detection_limit=limit))["log-rank"], 1)
    saved, simulated = load_study(save_rehearsal(rehearsal, tmp_path)), rehearsal.cohorts[0]
    with (tmp_path / "samples-look-1.csv").open(encoding="utf-8") as stream:
        marked = [row["biomarker"] == "<-0.5" or row.get("DTYPE") == "LLOQ" for row in csv.DictReader(stream)]
    assert 0.05 < np.mean(marked) < 0.6
    np.testing.assert_array_equal(marked, ~simulated.sample_detected)
    read = Analyser(saved, design_study(saved), with_diagnostics=False).run().evidence[0].data.cohort
    for j in range(2):
        for column in ("sample_detected", "sample_value", "sample_limit"):
            np.testing.assert_allclose(*(getattr(each.of_subgroup(j), column) for each in (read, simulated)))


def test_threads_change_nothing():
    one, three = (simulate_study(guided_study(300), threads=threads) for threads in (1, 3))
    same(one.trials["log-rank"], three.trials["log-rank"])


def test_a_population_that_is_always_selected_spends_its_share_of_alpha():
    design = {
        "alpha": 0.2,
        "events": (20, 60),
        "keep_if": {"log-rank": -99},
        "alpha_shares": {"S1": 0.25, "full": 0.75},
    }
    study = guided_study(8000, design=design, log_hazard_ratio=0, treatment_response=0, assay_shift=1)
    summary = simulate_study(study).simulation.methods["log-rank"]
    assert summary.selection["full"].value > 0.98
    assert summary.fwer.value == summary.false_claims.value == pytest.approx(0.15, abs=3 * 0.004)


def test_eight_subgroups_fit_the_results():
    design = {"subgroups": tuple("ABCDEFGH"), "prevalence": (0.3, *[0.1] * 7), "keep_if": {"log-rank": -99}}
    run = simulate_study(
        guided_study(20, design=design | {"events": (35, 300)}, log_hazard_ratio=-0.5, treatment_response=0)
    )
    summary = run.simulation.methods["log-rank"]
    assert summary.selection["full"].value == 1 and len(summary.selection) == 10


def test_a_method_of_the_other_kind_runs_in_its_own_design_on_the_same_patients():
    run = simulate_study(guided_study(50, ("cox", "log-rank"), analysis={"baseline_biomarker": False}))
    guided, threshold = run.simulation.designs["log-rank"], run.simulation.designs["cox"]
    assert (guided.kind, threshold.kind, threshold.events) == ("guided", "threshold", guided.events)
    assert run.trials["cox"].first_z[:, 0] == pytest.approx(run.trials["log-rank"].first_z[:, 0], rel=0.15)
    assert list(simulate_study(guided_study(2, ("cox",))).simulation.methods) == ["log-rank", "cox"]
    beside = simulate_study(study_with(2, ("conditional-score", "log-rank"))).simulation.designs["log-rank"]
    assert (beside.kind, beside.events) == ("guided", (47, 206))
    five = replace(guided_study().design, subgroups=tuple("ABCDE"), prevalence=(0.6, 0.1, 0.1, 0.1, 0.1))
    with pytest.raises(InputError, match="threshold design cannot be run beside"):
        simulate_study(
            replace(guided_study(2, ("cox",), log_hazard_ratio=0, treatment_response=0), design=five)
        )


def test_a_sweep_of_the_assay_moves_the_selection():
    study = guided_study(150, log_hazard_ratio=0, treatment_response=0)
    results = sweep_study(study, grid({"assay_shift.1": [0, -3]})).results
    plain, shifted = (result.methods["log-rank"].selection["none"].value for result in results)
    assert plain > 0.6 and shifted < 0.05


@pytest.mark.parametrize(("weeks", "warned"), [((0, 3, 14), True), ((0, 13), False)])
def test_a_response_that_no_visit_can_measure_is_warned_of(weeks, warned):
    simulation = simulate_study(guided_study(1, visit_weeks=weeks, then_every_months=None)).simulation
    assert [notice.code for notice in simulation.notices] == ["no-visit-in-window"] * warned
