"""The kernels' own sort, against NumPy's."""

import numpy as np
import pytest

from core.estimation.event_order import falling_order


@pytest.mark.parametrize("count", [0, 1, 2, 3, 64, 65, 1001])
def test_it_is_a_stable_sort_however_the_times_bunch(count):
    even = np.random.default_rng(count).random(count)
    for time in (even, even.round(1), even**40, 1e-300 * even, 0 * even, np.where(even > 0.99, 1e9, even)):
        assert falling_order(time).tolist() == np.argsort(-time, kind="stable").tolist()
