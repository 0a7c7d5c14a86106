"""Means over stretches of time, which show a trend that a cloud of points hides."""

import numpy as np
from scipy.special import stdtrit

from core.arrays import Floats, Ints
from core.diagnostics.findings import Series


def binned_means(
    label: str, time: Floats, value: Floats, patient: Ints, bins: int, arm: int | None = None
) -> Series:
    """Bins hold about equal numbers of values. Their limits allow for several values from one patient."""
    time = np.round(time, 8)
    edges = np.unique(np.quantile(time, np.arange(1, bins) / bins, method="lower")) if len(time) else time
    which = np.searchsorted(edges, time)
    rows = []
    for inside in (which == index for index in np.unique(which)):
        patients, owner = np.unique(patient[inside], return_inverse=True)
        if (count := len(patients)) < 3:
            continue
        mean = value[inside].mean()
        totals = np.bincount(owner, value[inside] - mean)
        margin = stdtrit(count - 1, 0.975) * np.sqrt(totals @ totals * count / (count - 1)) / inside.sum()
        rows.append((time[inside].mean(), mean, mean - margin, mean + margin))
    x, y, lower, upper = (tuple(column) for column in np.reshape(rows, (-1, 4)).T.tolist())
    return Series(label, "line", x, y, lower, upper, arm)
