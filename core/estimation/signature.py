"""The one signature of the estimator kernels, which real data and the simulator both call.

    fit(time, event, arm, sample_start, sample_time, sample_value, options) -> result

The arrays are those of a Cohort of one subgroup, in any order of patients, and are not changed.
`options` and `result` are vectors with the places named below. A method may append to `result`.
"""

from collections.abc import Callable

from core.arrays import Bools, Floats, Ints

Estimator = Callable[[Floats, Bools, Ints, Ints, Floats, Floats, Floats], Floats]

# Places in `options`. The knots run from FIRST_KNOT to its end.
EFRON, HORIZON, FIRST_KNOT = range(3)

# Places in `result`. What a fit does not have is nan.
STATUS, ESTIMATE, SE, ASSOCIATION, ERROR_VARIANCE, EVENTS_USED, RESULT_SIZE = range(7)

OK, NO_STABLE_ROOT, TOO_FEW_EVENTS, SEPARATION, NOT_CONVERGED = range(5)
STATUS_NAMES = ("ok", "no stable root", "too few events", "separation", "not converged")

FEWEST_EVENTS = 3
