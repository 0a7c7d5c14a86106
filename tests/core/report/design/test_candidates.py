import numpy as np
import pytest

from core.design.guided.power import own_power, planned_power
from core.report.design.side_by_side import comparison_blocks
from core.report.design.tables import assumptions_table, boundaries_table
from core.study.model import Study
from core.workflow.design import design_study

BASE = {"prevalence": (0.5, 0.5), "log_hazard_ratio": -0.5, "events_per_information": 4.0}


def guided(**keys):
    return design_study(Study(design=BASE | {"kind": "guided"} | keys))


def test_a_candidates_power_agrees_with_random_walks():
    design = guided(timing=(0.6,))
    information = np.array(design.information["full"])
    steps = np.diff(information, prepend=0)
    # Half of the full population has the benefit of 0.5.
    scores = np.random.default_rng(1).normal(0.25 * steps, np.sqrt(steps), (200_000, 3)).cumsum(axis=1)
    crossed = (scores / np.sqrt(information) >= design.candidates["full"].efficacy).any(axis=1).mean()
    assert planned_power(design, "full") == pytest.approx(crossed, abs=0.004)
    assert own_power(design, "full", 0.0) == pytest.approx(0.0125, abs=1e-6)
    assert planned_power(design, "S1") == pytest.approx(0.9, abs=1e-5)


def test_a_candidate_that_has_all_its_events_at_the_first_look_is_shown_with_one_look():
    design = guided(prevalence=(0.1, 0.9), events=(40, 200))
    rows = [row for row in boundaries_table(design).rows if row[0] == "Full population"]
    # All of its α = 0.0125 is spent at once, at Φ⁻¹(0.9875).
    assert rows == [("Full population", "1", "about 400", "1.000", "2.241", "0.0125")]


def test_both_kinds_stand_side_by_side_without_a_made_up_number():
    plots, grid, _ = comparison_blocks({"G": guided(), "T": design_study(Study(design=BASE))})
    assert grid.table.rows[0][5:] == ("–", "90.0%", "–") and "nan" not in str(grid.table.rows)
    # One analysis in S1 at 90% power: 4 (1.96 + 1.2816)² / 0.25 = 168.1.
    assert grid.table.rows[-1][4] == "169" and plots.figures[0].title == "Events at the last look"


def test_the_assumptions_state_both_alphas_and_the_meaning_of_the_ratio():
    rows = assumptions_table(design_study(Study(design=BASE | {"alpha": 0.025, "nominal_alpha": 0.02}))).rows
    values = {row[0]: row[1:] for row in rows}
    assert values["One-sided α"] == ("0.025", "given")
    assert values["Nominal α, which the boundaries spend"] == ("0.02", "given")
    assert "at a given biomarker level" in values["Effect in S1"][0]
