import csv
from dataclasses import replace

import numpy as np
import pytest

from core.design.ledger import DECISIONS, EFFICACY
from core.problems import Cancelled, InputError
from core.simulation.rehearsal import rehearse, save_rehearsal
from core.simulation.results import EFFICACY_BOUND, Z
from core.study.file import load_study
from core.study.methods import benefit_sign, is_ratio
from core.study.model import Spending
from core.study.populations import population_name
from core.workflow.analyse import Analyser
from core.workflow.design import calibrate_study, design_study
from core.workflow.simulate import simulate_study, simulators_of
from core.workflow.sweep import grid, sweep_study
from tests.core.simulation.studies import study_with

THREE = ("conditional-score", "cox", "cox-biomarker")
THREE_BY_THREE = {
    "subgroups": ("A", "B", "C"),
    "prevalence": (0.5, 0.3, 0.2),
    "selection_probability": 0.4,
    "timing": (0.7,),
    "futility": "non-binding",
}


def same(first, second):
    np.testing.assert_array_equal(first.path, second.path)
    for field in first.outcome.dtype.names:
        np.testing.assert_array_equal(first.outcome[field], second.outcome[field])


def test_threads_change_nothing_and_a_longer_run_extends_a_shorter_one():
    short, long = (
        simulate_study(study_with(40, THREE), threads=1),
        simulate_study(study_with(90, THREE[::-1]), threads=3),
    )
    for method in THREE:
        same(short.trials[method], long.trials[method].part(0, 40))
    other = simulate_study(replace(short.study, simulation=replace(short.study.simulation, seed=2)))
    assert not np.isin(other.trials["cox"].first_z, long.trials["cox"].first_z).any()


def test_all_methods_see_the_same_patients():
    simulators = simulators_of(study_with(methods=THREE))
    cohorts = [rehearse(simulator, 5).cohorts[0] for simulator in simulators.values()]
    for cohort in cohorts[1:]:
        np.testing.assert_array_equal(cohort.time, cohorts[0].time)
        np.testing.assert_array_equal(cohort.sample_value, cohorts[0].sample_value)


@pytest.mark.parametrize(
    ("study", "awkward"),
    [
        (study_with(), None),
        (study_with(error_variance=4.0), "failed"),
        (study_with(error_variance=4.0, analysis={"fallback": "none"}), "failed"),
        (study_with(methods=("cox",), max_patients=230), "ran_out"),
        (
            study_with(methods=("cox-biomarker",), design=THREE_BY_THREE, log_hazard_ratio=(-0.4, 0, -0.4)),
            None,
        ),
        (study_with(4, ("rmst",), analysis={"method": "rmst", "horizon": 1.5}), None),
    ],
)
def test_saved_trials_analyse_to_the_simulators_own_decisions(study, awkward, tmp_path):
    ((method, simulator),) = simulators_of(study).items()
    trials = simulate_study(study).trials[method]
    chosen = np.flatnonzero(trials.outcome[awkward])[:5] if awkward else range(min(len(trials.outcome), 8))
    assert len(chosen) > 2
    estimates_compared, least_estimates = 0, 0 if awkward == "failed" else 2
    for i in chosen:
        saved = load_study(save_rehearsal(rehearse(simulator, int(i) + 1), tmp_path / str(i)))
        analysis, outcome = (
            Analyser(saved, design_study(saved), with_diagnostics=False).run(),
            trials.outcome[i],
        )
        looks = analysis.looks
        assert len(looks) + bool(analysis.undecided) == outcome["looks"]
        assert ("no decision" if analysis.undecided else looks[-1].decision) == DECISIONS[outcome["decision"]]
        assert bool(analysis.undecided or looks[-1].method != method) == outcome["failed"]
        for look, step in zip(looks, trials.path[i], strict=False):
            assert look.selected == population_name(saved.design.subgroups, int(outcome["selected"]))
            assert (look.z or np.nan, look.efficacy) == pytest.approx(
                step[[Z, EFFICACY_BOUND]], abs=1e-6, nan_ok=True
            )
        adjusted = analysis.inference and analysis.inference.adjusted
        regular = not analysis.undecided and outcome["selected"] > 0 and not looks[-1].irregular
        assert bool(adjusted) == regular == (not np.isnan(outcome["adjusted"]))
        if regular and adjusted.estimate is None:
            assert abs(outcome["adjusted"]) > np.log(100) or not is_ratio(method)  # it has run away
        elif regular:
            assert adjusted.estimate == pytest.approx(benefit_sign(method) * outcome["adjusted"], abs=1e-4)
            estimates_compared += 1
    assert estimates_compared >= least_estimates


def test_the_base_case_agrees_with_the_independent_simulation(shared):
    with (shared / "reference-simulation.csv").open(encoding="utf-8") as stream:
        wanted = ("independent", "4000", "-0.5", "0.8", "0.25", "5")
        rows = [row for row in csv.DictReader(stream) if tuple(row.values())[:6] == wanted]
    assert len(rows) == 3
    found = simulate_study(study_with(1500, THREE)).simulation.methods
    for row in rows:
        summary = found[row["method"]]
        shares = {
            "select_S1": summary.selection["S1"],
            "reject_any": summary.reject_any,
            "power_given_S1": summary.power,
        }
        for key, share in shares.items():
            assert share.value == pytest.approx(float(row[key]), abs=4 * share.se * (1 + 1500 / 4000) ** 0.5)
        for key, mean in {
            "years": summary.years,
            "patients": summary.patients,
            "visits": summary.visits_per_patient,
        }.items():
            assert mean.value == pytest.approx(float(row[key]), rel=0.025)


def test_the_error_rate_ignores_non_binding_futility_and_the_rest_obeys_it():
    eager = {
        "futility": "non-binding",
        "beta_spending": Spending("custom", cumulative=(0.99, 1)),
        "power": 0.5,
    }
    obeyed, ignored = (
        simulate_study(
            study_with(800, ("cox",), eager | {"futility": futility, "alpha": 0.1}, log_hazard_ratio=0.0)
        )
        .trials["cox"]
        .outcome
        for futility in ("non-binding", "none")
    )
    # The efficacy bounds are the same with no futility bound at all, so the two must agree trial by trial.
    np.testing.assert_array_equal(obeyed["false_rejection"], ignored["decision"] == EFFICACY)
    assert 0 < (obeyed["decision"] == EFFICACY).sum() < obeyed["false_rejection"].sum()


def test_the_error_rate_is_alpha():
    """At a large α, so that a few thousand trials measure it to within a tenth of itself."""
    study = study_with(9000, ("cox",), {"alpha": 0.1, "events": (60, 120)}, log_hazard_ratio=0.0)
    assert simulate_study(study).simulation.methods["cox"].fwer.value == pytest.approx(0.1, abs=0.0095)


@pytest.mark.parametrize("changes", [{"max_patients": 1}, {"max_patients": 40}, {"dropout_per_year": 1e5}])
def test_events_that_never_come_are_counted(changes):
    simulation = simulate_study(study_with(20, **changes)).simulation
    assert simulation.methods["conditional-score"].events_ran_out.value == 1
    assert "events-ran-out" in {notice.code for notice in simulation.notices}


def test_cancelling_keeps_the_trials_so_far():
    def cancel(share, doing):
        if share:
            raise Cancelled

    run = simulate_study(study_with(100_000), cancel)
    assert run.simulation.partial
    assert run.simulation.notices[0].code == "partial"
    same(
        run.trials["conditional-score"],
        simulate_study(study_with(run.simulation.trials)).trials["conditional-score"],
    )


def test_calibration_gives_the_published_events_and_about_four_for_cox():
    study = study_with(design={"events": None})
    assert design_study(study).events == pytest.approx((47, 206), rel=0.05)
    for found in calibrate_study(study).subgroups.values():
        assert found.se < 0.01 * found.events_per_information
    cox = study_with(design={"events": None}, analysis={"method": "cox"}, log_hazard_ratio=0.0)
    assert calibrate_study(cox).events_per_information[0] == pytest.approx(4.1, abs=0.15)


def test_a_sweep_keeps_or_recalibrates_the_design():
    study = study_with(30, ("cox",), {"events": None}, {"method": "cox"})
    points = grid({"experimental_share": [0.5, 0.8], "log_hazard_ratio.2": [-0.5]})
    fixed, anew = sweep_study(study, points), sweep_study(study, points, recalibrate=True)
    assert [result.designs["cox"].events for result in fixed.results] == [design_study(study).events] * 2
    even, uneven = (result.designs["cox"].events_exact[0] for result in anew.results)
    assert uneven / even == pytest.approx(0.25 / 0.16, rel=0.15)
    assert fixed.results[0].methods["cox"].fwer.value == 0  # both subgroups benefit


def test_a_sweep_names_its_impossible_point_before_it_starts():
    with pytest.raises(InputError, match=r"At slope_variance = 0: .*covariance"):
        sweep_study(study_with(100_000), grid({"slope_variance": [5, 0]}))


def test_a_method_that_borrows_the_planned_design_is_not_told_that_its_m_is_wrong():
    assert not simulate_study(study_with(20, THREE, {"events_per_information": 5.2})).simulation.notices
