"""A look's mapped data as members of a project: a description, the identifiers, and plain arrays."""

import json
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePath
from typing import Any

import numpy as np

from core.data.account import Account, Finding, LookData
from core.data.cohort import Cohort
from core.problems import Notice
from core.record.log import sha256
from core.record.values import decoded, encoded

ABOUT, _IDS, _FACTORS = "about.json", "ids.json", "factors.json"
# Each array is its bare little-endian bytes. The member's ending names the type.
_ARRAYS = {
    "subgroup": "i8",
    "arm": "i8",
    "time": "f8",
    "event": "b1",
    "entry": "f8",
    "sample_start": "i8",
    "sample_time": "f8",
    "sample_value": "f8",
    "sample_detected": "b1",
    "sample_limit": "f8",
}


@dataclass(frozen=True)
class Source:
    name: str
    sha256: str


@dataclass(frozen=True)
class About:
    subgroups: tuple[str, ...]
    patients: int
    samples: int
    sources: tuple[Source, ...]
    accounts: tuple[Account, ...]
    findings: tuple[Finding, ...]
    notices: tuple[Notice, ...]
    members: dict[str, str]  # the SHA-256 of each of the others


@dataclass(frozen=True)
class _Factor:
    """A stratum or a covariate, by patient. One of the two is empty."""

    numbers: tuple[float, ...] = ()
    words: tuple[str, ...] = ()

    @staticmethod
    def of(values: np.ndarray) -> "_Factor":
        listed = tuple(values.tolist())
        return _Factor(words=listed) if values.dtype == object else _Factor(numbers=listed)

    @property
    def values(self) -> np.ndarray:
        return np.array(self.words, object) if self.words else np.array(self.numbers, np.float64)


@dataclass(frozen=True)
class StoredData:
    digest: str  # of the description, and so of everything
    about: About = field(compare=False)
    members: dict[str, bytes] = field(compare=False, repr=False)

    @staticmethod
    def of(data: LookData) -> "StoredData":
        cohort = data.cohort
        members = {_IDS: json.dumps([str(name) for name in cohort.ids]).encode("ascii")}
        for name, kind in _ARRAYS.items():
            if (values := getattr(cohort, name)) is not None:
                members[f"{name}.{kind}"] = np.asarray(values, f"<{kind}").tobytes()
        if cohort.factors:
            members[_FACTORS] = encoded({name: _Factor.of(values) for name, values in cohort.factors.items()})
        about = About(
            subgroups=cohort.subgroups,
            patients=len(cohort),
            samples=len(cohort.sample_time),
            sources=tuple(Source(p.name, d) for p, d in zip(data.sources, data.digests, strict=True)),
            accounts=tuple(replace(a, file=PurePath(a.file).name) for a in data.accounts),
            findings=data.findings,
            notices=data.notices,
            members={name: sha256(content) for name, content in members.items()},
        )
        return StoredData.from_members(members | {ABOUT: encoded(about)})

    @staticmethod
    def from_members(members: dict[str, bytes]) -> "StoredData":
        return StoredData(sha256(members[ABOUT]), decoded(members[ABOUT], About), members)

    def load(self) -> LookData:
        """Raises ValueError if the arrays do not fit together, since the kernels check no bounds."""
        about = self.about
        arrays: dict[str, Any] = {
            name: np.frombuffer(self.members[f"{name}.{kind}"], f"<{kind}").astype(kind)
            for name, kind in _ARRAYS.items()
            if f"{name}.{kind}" in self.members
        }
        factors = decoded(self.members.get(_FACTORS, b"{}"), dict[str, _Factor])
        arrays["factors"] = {name: factor.values for name, factor in factors.items()}
        cohort = Cohort(about.subgroups, np.array(json.loads(self.members[_IDS]), dtype=object), **arrays)
        if not _fits_together(cohort, about):
            raise ValueError("the arrays do not fit together")
        return LookData(
            cohort=cohort,
            notices=about.notices,
            sources=tuple(Path(source.name) for source in about.sources),
            digests=tuple(source.sha256 for source in about.sources),
            accounts=about.accounts,
            findings=about.findings,
        )


def _fits_together(cohort: Cohort, about: About) -> bool:
    starts = cohort.sample_start
    by_patient = (
        cohort.ids,
        cohort.subgroup,
        cohort.arm,
        cohort.time,
        cohort.event,
        cohort.entry,
        starts[1:],
        *cohort.factors.values(),
    )
    by_sample = (cohort.sample_time, cohort.sample_value, cohort.sample_detected, cohort.sample_limit)
    return bool(
        all(values is None or values.shape == (about.patients,) for values in by_patient)
        and all(values is None or values.shape == (about.samples,) for values in by_sample)
        and starts[:1].tolist() + starts[-1:].tolist() == [0, about.samples]
        and (np.diff(starts) >= 0).all()
        and np.isin(cohort.arm, (0, 1)).all()
        and np.isin(cohort.subgroup, range(len(about.subgroups))).all()
    )
