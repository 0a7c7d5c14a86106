"""The patients of a trial and their samples, as arrays."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from core.arrays import Bools, Floats, Ints

ARM_NAMES = ("control", "experimental")  # by a patient's `arm`


@dataclass(frozen=True, eq=False)
class Cohort:
    """Checked data. Times are years from each patient's entry.

    Patient i's samples are `sample_start[i]:sample_start[i + 1]`, in order of time, and none lies
    after the end of follow-up. Sample values are on the analysis scale, after any transform.
    """

    subgroups: tuple[str, ...]
    ids: NDArray[np.object_]  # text
    subgroup: Ints  # an index into `subgroups`
    arm: Ints  # 1 is experimental, 0 is control
    time: Floats
    event: Bools
    sample_start: Ints
    sample_time: Floats
    sample_value: Floats
    sample_detected: Bools
    entry: Floats | None = None  # days from 1970-01-01, where the data have dates
    # By sample, on the analysis scale: the limit that it lies below, or nan if detected or not known.
    sample_limit: Floats | None = None
    # The plan's strata and covariates, by its names: numbers with nan for missing, or text with "".
    factors: dict[str, Floats | NDArray[np.object_]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.time)

    @property
    def sample_patient(self) -> Ints:
        """The index of each sample's patient."""
        return np.repeat(np.arange(len(self)), np.diff(self.sample_start))

    def keep(self, patients: Bools, samples: Bools | None = None) -> "Cohort":
        """The marked patients, with their samples or the marked ones among them."""
        owner = self.sample_patient
        kept = patients[owner] if samples is None else patients[owner] & samples
        counts = np.bincount(owner[kept], minlength=len(self))[patients]
        return replace(
            self,
            ids=self.ids[patients],
            subgroup=self.subgroup[patients],
            arm=self.arm[patients],
            time=self.time[patients],
            event=self.event[patients],
            entry=None if self.entry is None else self.entry[patients],
            sample_start=np.concatenate(([0], np.cumsum(counts))).astype(np.int64),
            sample_time=self.sample_time[kept],
            sample_value=self.sample_value[kept],
            sample_detected=self.sample_detected[kept],
            sample_limit=None if self.sample_limit is None else self.sample_limit[kept],
            factors={name: values[patients] for name, values in self.factors.items()},
        )

    def of_subgroup(self, index: int) -> "Cohort":
        return self.keep(self.subgroup == index)
