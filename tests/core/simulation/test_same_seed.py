"""A seed gives the trials that the first release gave. The expected values were printed by that release."""

import numpy as np
import pytest

from core.simulation.results import Z
from core.workflow.simulate import simulate_study
from tests.core.simulation.studies import study_with

THREE_SUBGROUPS = {
    "subgroups": ("A", "B", "C"),
    "prevalence": (0.5, 0.3, 0.2),
    "selection_probability": 0.4,
    "timing": (0.7,),
    "futility": "non-binding",
}
CASES = {
    "base": study_with(40),
    "fallback": study_with(40, error_variance=4.0),
    "capped": study_with(40, ("cox",), max_patients=230, dropout_per_year=0.2, experimental_share=0.6),
    "three subgroups": study_with(
        40, ("cox-biomarker",), THREE_SUBGROUPS, log_hazard_ratio=(-0.4, 0, 0), treatment_slope=(-1, 0, 0.5)
    ),
    "calibrated": study_with(40, ("cox",), {"events": None}, {"method": "cox"}),
}


def totals(study):
    (trials,) = simulate_study(study).trials.values()
    counted = ("patients", "samples", "events", "selected", "decision", "failed", "false_rejection")
    sums = (trials.outcome["years"], trials.path[:, :, Z], np.clip(trials.outcome["adjusted"], -5, 5))
    return [int(trials.outcome[key].sum()) for key in counted], [float(np.nansum(each)) for each in sums]


RELEASED = {
    "base": ([13686, 179566, 7240, 50, 52, 0, 0], [131.079377943, 148.252549078, 17.669714291]),
    "fallback": ([12637, 164530, 6559, 41, 65, 15, 0], [121.552248192, 100.728713867, 10.159751033]),
    "capped": ([8360, 102568, 4076, 36, 72, 0, 0], [180.658634232, 67.325805669, 0.599590969]),
    "three subgroups": ([13154, 168350, 6517, 103, 65, 0, 0], [126.096871168, 120.211290247, 6.091455698]),
    "calibrated": ([12053, 150754, 5934, 51, 73, 0, 0], [116.258401402, 90.087656047, 6.06533933]),
}


@pytest.mark.parametrize("case", CASES)
def test_a_seed_gives_the_trials_that_it_gave_before(case):
    counts, sums = totals(CASES[case])
    assert counts == RELEASED[case][0]
    assert sums == pytest.approx(RELEASED[case][1], abs=1e-6)
