"""How often do the diagnostic tests raise a concern, with and without cause? The nominal rate is 5%.

python benchmarks/diagnostic_rates.py [COHORTS PER ROW]
"""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from core.diagnostics.mixed_model import arm_difference
from core.diagnostics.proportional_hazards import trend_of
from core.diagnostics.situation import LEVEL, adjusted
from core.diagnostics.straightness import bend_tests, with_three_times
from tests.core.estimation.cohorts import VISITS, simulated

SIZES = ((40, 1.6), (110, 1.6), (350, 3.6))


def shift(cohort):
    return (found := arm_difference(cohort)) is not None and found.p_value < LEVEL


def bend(cohort):
    tests = bend_tests(with_three_times(cohort))
    return any(adjusted(p_value, len(tests)) < LEVEL for _, p_value in tests.values())


def drift(cohort):
    return (found := trend_of(cohort, "cox-biomarker")) is not None and found.p_value < LEVEL


ROWS = (
    (shift, "no effect", {"theta": 0}),
    (shift, "theta -0.5", {}),
    (shift, "theta -1, error variance 2.25", {"theta": -1, "error_variance": 2.25}),
    (shift, "theta -1, five visits", {"theta": -1, "visits": VISITS[[0, 1, 6, 10, 16]]}),
    (shift, "both arms bend", {"bend": -1}),
    (shift, "level moves by 0.5", {"treatment_level": -0.5}),
    (shift, "slope moves by 1", {"treatment_slope": -1}),
    (bend, "straight", {}),
    (bend, "bend of t squared", {"bend": -1}),
    (drift, "proportional", {}),
)


def main(cohorts):
    print(f"{'test':6} {'truth':30}" + "".join(f"{patients:6} patients" for patients, _ in SIZES))
    for row, (test, truth, scenario) in enumerate(ROWS):
        rates = [
            np.mean([test(simulated([row, size[0], seed], *size, **scenario)) for seed in range(cohorts)])
            for size in SIZES
        ]
        print(f"{test.__name__:6} {truth:30}" + "".join(f"{rate:15.3f}" for rate in rates), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 400)
