"""The one signature of the estimator kernels, which real data and the simulator both call.

    fit(data, options) -> result

`options` and `result` are vectors with the places named below. A method may append to `result`.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from core.arrays import Bools, Floats, Ints


class SubgroupData(NamedTuple):
    """The arrays of a Cohort of one subgroup, in any order of patients. No estimator changes them."""

    time: Floats
    event: Bools
    arm: Ints
    sample_start: Ints
    sample_time: Floats
    sample_value: Floats
    sample_limit: Floats  # nan for a sample that was detected; empty if all were
    stratum: Ints  # numbered from 0; empty if there is one stratum
    covariates: Floats  # [patient, covariate], with none missing; the baseline biomarker is not among them


Estimator = Callable[[SubgroupData, Floats], Floats]

# Places in `options`. Times are in years.
(
    EFRON,
    HORIZON,
    RESPONSE_TIME,  # of the joint model's early response; 0 for a straight line
    CENSORED,  # whether the joint model takes a sample that was not detected as censored
    ADJUST_FOR_BASELINE,
    BASELINE_UNTIL,
    WINDOW_START,
    WINDOW_END,
    BETTER_SIGN,  # of a change of the biomarker that is good for the patient
    FIRST_KNOT,  # the knots run from here to the end
) = range(10)

# Places in `result`. What a fit does not have is nan.
STATUS, ESTIMATE, SE, ASSOCIATION, ERROR_VARIANCE, EVENTS_USED, RESULT_SIZE = range(7)

OK, NO_STABLE_ROOT, TOO_FEW_EVENTS, SEPARATION, NOT_CONVERGED = range(5)
STATUS_NAMES = ("ok", "no stable root", "too few events", "separation", "not converged")

FEWEST_EVENTS = 3
FEWEST_RESPONSES = 5  # in each arm

# A sum of squares about a mean is rounding error if it is below this share of the raw squares.
ROUNDING = 1e-22


def number_at(result: Floats, place: int) -> float | None:
    return float(result[place]) if math.isfinite(result[place]) else None
