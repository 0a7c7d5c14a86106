from dataclasses import replace

import pytest

from core.problems import Notice
from core.report.figure import Points
from core.report.simulation.figures import leading_measures
from core.report.simulation.sentences import nominal_sentence, simulation_headline, sweep_headline
from core.report.simulation.stress import stress_answer, stress_figure, stress_table
from core.report.simulation.tables import simulation_table
from core.report.simulation.timeline import timeline_figure, timeline_sentence, timeline_table
from core.simulation.results import Measured
from core.workflow.design import design_study
from core.workflow.nominal_alpha import NominalAlpha
from core.workflow.simulate import simulate_study
from core.workflow.stress import stress_study
from core.workflow.sweep import grid, sweep_study
from core.workflow.timeline import timeline_of
from tests.core.simulation.studies import guided_study, study_with


def stress_with(*shares, trials=10_000):
    """A result in which the seven worlds claim efficacy in these shares of trials."""
    stress, worlds = stress_study(guided_study(1)), {}
    for (name, world), share in zip(stress.worlds.items(), shares, strict=True):
        claims = {"false_claims": Measured(0.0, 0.0, trials)}
        claims["true_claims" if world.benefit else "false_claims"] = Measured(share, 0.001, trials)
        methods = {"log-rank": replace(world.simulation.methods["log-rank"], **claims)}
        worlds[name] = replace(world, simulation=replace(world.simulation, methods=methods))
    return replace(stress, worlds=worlds, trials=trials, requested=trials, notices=())


def test_a_design_that_holds_is_green_unless_something_undercuts_it():
    shares = (0.011, 0.0296, 0.01, 0.82, 0.85, 0.62, 0.91)  # the limits are 0.0297 and 0.615
    stress = stress_with(*shares)
    assert stress_answer(stress).headline == (
        "The guided design holds in all 7 worlds: it claims efficacy in 1.0% to 3.0% of trials where survival "
        "does not change, and in 62% to 91% where it is lengthened."
    )
    warned = replace(stress, notices=(Notice("partial", "", prominent=True),))
    tones = [stress_answer(each).tone for each in (stress, warned, stress_with(*shares, trials=50))]
    assert tones == ["good", "warning", "neutral"]
    (points,) = (mark for mark in stress_figure(stress).marks if isinstance(mark, Points))
    assert list(points.x) == list(shares)


def test_the_answer_names_where_a_design_fails_and_where_it_holds():
    stress = stress_with(0.023, 0.0, 0.54, 0.93, 0.69, 0.009, 0.9)
    answer = stress_answer(stress)
    assert answer.tone == "bad" and answer.headline == (
        "The guided design makes false claims if treatment only raises the reading (54% of trials); it loses "
        "its power if half the benefit comes through the biomarker (69% succeed) or if the whole benefit comes "
        "through the biomarker (0.9%); it holds in the other 4 worlds."
    )
    verdicts = [row[1] for row in stress_table(stress).rows]
    assert verdicts == ["Holds", "Holds", "False claims", "Holds", "Loses power", "Loses power", "Holds"]


def test_a_design_that_is_weak_everywhere_does_not_hold():
    assert stress_answer(stress_with(0.01, 0.01, 0.01, 0.4, 0.4, 0.4, 0.4)).tone == "warning"


@pytest.mark.parametrize(
    ("effects", "spoken", "listed"),
    [((-0.5, 0), False, True), ((0, -0.5), True, True), (0, True, True), (-0.5, False, False)],
)
def test_a_run_speaks_of_the_error_rate_only_where_a_null_is_true(effects, spoken, listed):
    simulation = simulate_study(study_with(30, ("cox",), log_hazard_ratio=effects)).simulation
    assert ("family-wise" in simulation_headline(simulation, "cox")) == spoken
    rows = dict(simulation_table(simulation).rows)
    assert (rows["Family-wise error"] != "no true null") == listed == ("fwer" in leading_measures(simulation))
    assert {"Patients, mean", "Patients, 90th percentile"} < set(rows)


def test_a_sweep_takes_its_highest_error_rate_from_the_points_with_a_true_null():
    study = study_with(30, ("cox",))
    assert "family-wise" not in sweep_headline(sweep_study(study, grid({"association": [0, 0.4]})), "cox")
    sweep = sweep_study(study, grid({"log_hazard_ratio.1": [-0.5, 0]}))
    rate = sweep.results[1].methods["cox"].fwer.value
    assert sweep_headline(sweep, "cox").endswith(f"the highest family-wise error is {rate:.2%}.")


@pytest.mark.parametrize(
    ("most", "words"),
    [
        (None, "If the full population is selected, the last comes after"),
        (150, "is not expected to reach"),
        (30, "not expected ever"),
    ],
)
def test_the_timeline_is_told_whether_or_not_the_events_come(most, words):
    study = guided_study(max_patients=most)
    timeline = timeline_of(study, design_study(study))
    assert words in timeline_sentence(timeline)
    assert [row[1:3] for row in timeline_table(timeline).rows] == [("1", "35"), ("2", "180"), ("2", "180")]
    assert [timeline_figure(timeline, name).x.high > 0 for name in timeline.courses] == [True] * 3


def test_the_nominal_alpha_is_told_with_both_error_rates():
    found = NominalAlpha(0.025, 0.0194, Measured(0.032, 0.0006, 9), Measured(0.0248, 0.0005, 9), 100_000, ())
    assert all(part in nominal_sentence(found) for part in ("0.0194", "0.0320", "0.0248", "100,000"))
    assert nominal_sentence(replace(found, nominal_alpha=None)).startswith("No nominal α is needed.")
