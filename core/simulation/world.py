"""A checked scenario and its patients, in the form that kernels take."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.arrays import Floats

# A patient has three standard normal deviates. The intercept takes the first, the slope the first two
# (shared_sd, own_sd), and the early response all three (response_first, response_second, response_own).
MODEL = np.dtype(
    [
        (name, np.float64)
        for name in (
            "prevalence",
            "log_hazard_ratio",
            "treatment_slope",
            "association",
            "error_sd",
            "intercept_mean",
            "intercept_sd",
            "slope_mean",
            "shared_sd",
            "own_sd",
            "dropout",
            "response_mean",
            "response_first",
            "response_second",
            "response_own",
            "treatment_response",
            "response_time",
            "assay_shift",
            "detection_limit",  # −inf where there is none
        )
    ]
)

# `arrival` is in years from the trial's start; `event` and `dropout` are from arrival, and may be inf.
PATIENT = np.dtype(
    [(name, np.int64) for name in ("key", "subgroup", "arm")]
    + [(name, np.float64) for name in ("arrival", "intercept", "slope", "response", "event", "dropout")]
)
Records = NDArray[Any]

# The places of a patient's random numbers. A seed's results depend on them, so none may move. The samples
# take every place from theirs on, which leaves those below 0 for anything new.
ARRIVAL, SUBGROUP, ARM, EVENT, DROPOUT, LINE, _, SAMPLES = range(8)
RESPONSE = -3


class World(NamedTuple):
    models: Records  # a MODEL for each subgroup
    log_hazard: Floats  # [subgroup, interval between knots]
    knots: Floats
    visits: Floats
    patients_per_year: Floats  # one more than there are recruitment knots
    recruitment_knots: Floats
    enriched_rate: float
    experimental_share: float
    most_patients: int
