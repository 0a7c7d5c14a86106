import math

import numpy as np
import pytest

from core import analyse_study
from core.diagnostics.findings import Guide, Plot, Series
from core.monitoring.look import Inference, Interval
from core.report.figure import ErrorBars, Line, Points, Region, Rule, Text
from core.report.interim.figures import estimates_figure, inference_figure
from core.report.interim.path_figure import path_figure
from core.report.interim.trust import finding_figure
from tests.ui.interim.trials import FIRST, LAST, marks, typed, with_looks
from ui.plots.export import to_image


def rows_of(figure):
    return {row.label: list(row.texts) for row in figure.rows}


def test_a_look_taken_has_its_observed_bounds_and_one_to_come_the_planned_ones():
    analysis = analyse_study(with_looks(FIRST))
    figure = path_figure(analysis)
    observed, planned = marks(figure, Points, "Efficacy")
    assert not observed.hollow and list(observed.y) == pytest.approx([3.0287622], abs=1e-4)
    assert planned.hollow and list(planned.y) == [analysis.design.efficacy[1]]
    assert rows_of(figure)["Events"] == ["46", "(200)"] and rows_of(figure)["Z"] == ["1.76"]
    assert list(marks(figure, Points, "S1 (selected)")[0].y) == pytest.approx([0.58 / 0.33])
    assert list(marks(figure, Points, "S2")[0].y) == pytest.approx([-0.05 / 0.46])
    assert marks(figure, Line, "ζ = 0.75")


def test_a_trial_that_has_stopped_has_no_look_to_come():
    figure = path_figure(analyse_study(with_looks(typed(S1=(-0.2, 0.33, 46), S2=(0.1, 0.46, 24)))))
    assert list(figure.x.ticks.values()) == ["Look 1"] and rows_of(figure)["Z"] == ["–"]
    assert not any("selected" in mark.label for mark in figure.marks)


def test_after_an_irregular_look_the_planned_bounds_are_not_drawn():
    study = with_looks(FIRST, typed(S1=(-0.4, 0.34, 120)), timing=(0.6,))
    rows = rows_of(path_figure(analyse_study(study)))
    assert rows["Efficacy, b"][2] == "–" and rows["Futility, a"][1:] == ["–", "–"]


def test_five_looks_and_four_subgroups_with_missing_bounds_can_be_drawn():
    first = typed(A=(-0.4, 0.3, 55), B=(-0.5, 0.45, 25), C=(0.2, 0.45, 25), D=(0, 0.45, 25))
    study = with_looks(
        first,
        subgroups=("A", "B", "C", "D"),
        prevalence=(0.4, 0.2, 0.2, 0.2),
        log_hazard_ratio=-0.4,
        selection_probability=0.3,
        timing=(0.6, 0.75, 0.9),
        futility="none",
    )
    figure = path_figure(analyse_study(study))
    assert rows_of(figure)["Futility, a"][:4] == ["–"] * 4
    named = {mark.label for mark in marks(figure, Points)} - {"Efficacy", "Futility"}
    assert named == {"A", "B", "C", "D", "A+B (selected)", "Full population"}
    assert not to_image(figure, scale=1).isNull()


def test_the_forest_has_hazard_ratios_and_keeps_the_dropped_subgroup():
    figure = estimates_figure(analyse_study(with_looks(FIRST, LAST)))
    assert list(figure.y.ticks.values()) == ["Look 2: S1", "Look 1: S1", "Look 1: S2"] and figure.x.log
    bar = marks(figure, ErrorBars)[0]
    assert [bar.low[0], bar.high[0]] == pytest.approx(np.exp([-0.41 - 0.3136, -0.41 + 0.3136]), rel=1e-4)
    assert marks(figure, Text)[0].text == "0.66 (0.49 to 0.91), 197 events"


def test_what_is_not_estimable_runs_off_the_side_of_harm():
    inference = Inference(0.3, False, Interval(-0.1, -0.4, 0.2), Interval(None, -0.3, None))
    figure = inference_figure(analyse_study(with_looks(FIRST)).looks[0], inference)
    adjusted = marks(figure, ErrorBars)[0]
    assert adjusted.low[0] == pytest.approx(math.exp(-0.3)) and adjusted.high[0] > figure.x.high
    assert len(marks(figure, Points)) == 1 and marks(figure, Text)[0].text.startswith("not estimable (0.74")


def test_an_absurd_standard_error_still_gives_a_finite_plot():
    figure = estimates_figure(analyse_study(with_looks(typed(S1=(-0.58, 0.33, 46), S2=(90, 9000, 24)))))
    assert 1e-4 < figure.x.low < figure.x.high < 1e4


def test_bars_lie_on_their_sides_with_their_guide():
    series = (Series("Used", "bars", (0.0, 1.0), (5.0, 7.0)), Series("Not used", "bars", (1.0,), (-2.0,)))
    figure = finding_figure(Plot("T", "Arm", "Events", series, (Guide("y", 0.0),), ("C", "E")), "")
    assert (figure.x.label, figure.y.ticks) == ("Events", {0: "C", 1: "E"})
    assert marks(figure, Rule)[0].x == 0
    alone, used, unused = marks(figure, Region)
    assert [bar.x[1] for bar in (alone, used, unused)] == [5, 7, -2] and max(used.y) <= min(unused.y) + 1e-12
