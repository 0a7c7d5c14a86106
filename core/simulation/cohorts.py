"""Simulated patients as the cohort that real data become."""

from collections.abc import Sequence

import numpy as np

from core.arrays import Floats, Ints
from core.data.cohort import Cohort
from core.estimation.signature import SubgroupData


def cohort_of(
    subgroups: tuple[str, ...], parts: Sequence[SubgroupData], numbers: Ints, entry: Floats | None = None
) -> Cohort:
    """Each subgroup's data, one after the other. `numbers` and `entry` are in that order too."""

    def joined(name: str) -> Floats:
        return np.concatenate([getattr(part, name) for part in parts])

    limits = joined("sample_limit")
    return Cohort(
        subgroups=subgroups,
        ids=np.array([f"P{number + 1:04d}" for number in numbers], dtype=object),
        subgroup=np.repeat(np.arange(len(parts), dtype=np.int64), [len(part.time) for part in parts]),
        arm=np.concatenate([part.arm for part in parts]),
        time=joined("time"),
        event=np.concatenate([part.event for part in parts]),
        sample_start=np.cumsum(
            np.concatenate([[0], *(np.diff(p.sample_start) for p in parts)]), dtype=np.int64
        ),
        sample_time=joined("sample_time"),
        sample_value=joined("sample_value"),
        sample_detected=np.isnan(limits) if len(limits) else np.ones(len(joined("sample_time")), dtype=bool),
        sample_limit=limits if len(limits) else None,
        entry=entry,
    )
