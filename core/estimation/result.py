"""The result vector of a kernel, before anything has been estimated."""

import numpy as np

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.signature import EVENTS_USED, FEWEST_EVENTS, OK, RESULT_SIZE, STATUS, TOO_FEW_EVENTS


@kernel(inline="always")
def blank_result(events_used: int, size: int = RESULT_SIZE) -> Floats:
    """Its status is OK if there are enough events to try a fit."""
    result = np.empty(size, np.float64)
    for place in range(size):
        result[place] = np.nan
    result[STATUS] = OK if events_used >= FEWEST_EVENTS else TOO_FEW_EVENTS
    result[EVENTS_USED] = events_used
    return result
