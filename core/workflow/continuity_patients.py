"""Two looks' data, compared patient by patient. What time alone adds is no difference."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.data.cohort import Cohort
from core.units import DAYS_PER_YEAR

# Another file may round a time differently, or give it in another unit.
_SAME_DAYS, _SAME_VALUE = 0.75, 1e-4
_MONTH_DAYS, _LATEST_REPORT_DAYS = 31, 183


@dataclass(frozen=True)
class DifferenceKind:
    label: str
    words: str  # completes "3 patients …"
    never_cleaning: bool = False
    of_events: bool = False


MISSING = DifferenceKind("Missing", "missing")
ARM = DifferenceKind("Arm", "in the other arm", never_cleaning=True)
SUBGROUP = DifferenceKind("Subgroup", "in another subgroup")
FACTOR = DifferenceKind("Stratum or covariate", "with another stratum or covariate")
ENTRY = DifferenceKind("Entry", "with another date of entry")
EVENT_GONE = DifferenceKind("Event vanished", "whose event has vanished", of_events=True)
EVENT_MOVED = DifferenceKind("Event moved", "whose event has moved", of_events=True)
SHORTER = DifferenceKind("Follow-up shrank", "with less follow-up")
SAMPLES = DifferenceKind("Earlier samples", "whose earlier samples have changed")

# A value as each look has it: a name, a number of days, a date as days from 1970-01-01, or a count.
Value = str | float | None


@dataclass(frozen=True)
class Difference:
    kind: DifferenceKind
    patients: tuple[str, ...]
    before: tuple[Value, ...]
    after: tuple[Value, ...]
    beyond_a_month: tuple[str, ...]  # all of the patients, but for those in whom a date moved by less


def differences(before: Cohort, after: Cohort, followed: Sequence[int]) -> tuple[Difference, ...]:
    """Among the earlier patients who are in a followed subgroup at either look."""
    place = _places(before, after)
    present, wanted = place >= 0, np.isin(before.subgroup, followed)
    gone = tuple(map(str, before.ids[wanted & ~present]))
    wanted[present] |= np.isin(after.subgroup[place[present]], followed)
    old = np.flatnonzero(wanted & present)
    found = [Difference(MISSING, gone, (None,) * len(gone), (None,) * len(gone), gone)]
    found += _among(before, after, old, place[old])
    return tuple(one for one in found if one.patients)


def retold(before: Cohort, after: Cohort) -> Cohort:
    """The earlier look's patients and follow-up, with what the later data say of them, and no samples."""
    place = _places(after, before)
    known = after.keep(place >= 0, np.zeros(len(after.sample_time), bool))
    time, event = before.time[place[place >= 0]], before.event[place[place >= 0]]
    # An event that has moved is still that look's event. One reported late is new information.
    return replace(
        known,
        time=np.where(event & known.event, known.time, np.minimum(time, known.time)),
        event=known.event & (event | ((time - known.time) * DAYS_PER_YEAR > _SAME_DAYS)),
    )


def _places(of: Cohort, among: Cohort) -> Ints:
    """Each patient's index in the other cohort, or −1."""
    index = {name: i for i, name in enumerate(among.ids.tolist())}
    return np.array([index.get(name, -1) for name in of.ids.tolist()], np.int64)


def _among(before: Cohort, after: Cohort, old: Ints, new: Ints) -> Iterator[Difference]:
    ids = before.ids[old]

    def difference(
        kind: DifferenceKind, differs: Bools, was: np.ndarray, now: np.ndarray, days: Floats | None = None
    ) -> Difference:
        large = differs if days is None else differs & (np.abs(days) > _MONTH_DAYS)
        patients, was_, now_, beyond = (
            tuple(values.tolist()) for values in (ids[differs], was[differs], now[differs], ids[large])
        )
        return Difference(kind, patients, was_, now_, beyond)

    arms = np.array(["control", "experimental"])
    was, now = arms[before.arm[old]], arms[after.arm[new]]
    yield difference(ARM, was != now, was, now)
    was, now = (
        np.array(before.subgroups)[before.subgroup[old]],
        np.array(after.subgroups)[after.subgroup[new]],
    )
    yield difference(SUBGROUP, was != now, was, now)
    yield difference(FACTOR, *_factors(before, after, old, new))
    if before.entry is not None and after.entry is not None:
        was, now = before.entry[old], after.entry[new]
        yield difference(ENTRY, np.abs(now - was) > _SAME_DAYS, was, now, now - was)
    was, now = before.time[old] * DAYS_PER_YEAR, after.time[new] * DAYS_PER_YEAR
    had, has = before.event[old], after.event[new]
    yield difference(EVENT_GONE, had & ~has, was, now)
    yield difference(EVENT_MOVED, had & has & (np.abs(now - was) > _SAME_DAYS), was, now, now - was)
    # A death that was reported late shortens the follow-up too, and contradicts nothing.
    late = has & (was - now <= _LATEST_REPORT_DAYS)
    yield difference(SHORTER, ~had & (was - now > _SAME_DAYS), was, now, np.where(late, 0, now - was))
    if len(before.sample_time) and len(after.sample_time):
        held, lost = _lost_samples(before, after, old, new)
        yield difference(SAMPLES, lost > 0, held, held - lost)


def _factors(before: Cohort, after: Cohort, old: Ints, new: Ints) -> tuple[Bools, np.ndarray, np.ndarray]:
    """Whose differ, and in words those that do. A value that was missing and has been filled in is no change."""
    was, now = np.full((2, len(old)), "", object)
    for name in (name for name in before.factors if name in after.factors):
        first, second = before.factors[name][old], after.factors[name][new]
        for i in np.flatnonzero(first != second):
            one, other = _level(first[i]), _level(second[i])
            if one and one.casefold() != other.casefold():
                was[i], now[i] = f"{was[i]}, {name} {one}", f"{now[i]}, {name} {other or 'missing'}"
    tidy: Callable[[np.ndarray], np.ndarray] = np.frompyfunc(lambda text: text[2:], 1, 1)
    return was != "", tidy(was), tidy(now)


def _level(value: str | float) -> str:
    return value if isinstance(value, str) else "" if np.isnan(value) else f"{value:.6g}"


def _lost_samples(before: Cohort, after: Cohort, old: Ints, new: Ints) -> tuple[Ints, Ints]:
    """By patient: the earlier samples within the later follow-up, and those of them that have no twin."""
    twin = np.full(len(before), -1)
    twin[old] = new
    owner = twin[before.sample_patient]
    asked = np.flatnonzero((owner >= 0) & (before.sample_time <= after.time[owner]))
    # One sorted axis for all patients, each with a stretch of days of their own.
    days, later_days = before.sample_time[asked] * DAYS_PER_YEAR, after.sample_time * DAYS_PER_YEAR
    stretch = 2 * max(np.abs(days).max(initial=0), np.abs(later_days).max()) + 10
    axis, wanted = after.sample_patient * stretch + later_days, owner[asked] * stretch + days
    at, end = np.searchsorted(axis, wanted - _SAME_DAYS), np.searchsorted(axis, wanted + _SAME_DAYS)
    lost = np.ones(len(asked), bool)
    while len(open_ := np.flatnonzero(lost & (at < end))):
        values = after.sample_value[at[open_]], before.sample_value[asked[open_]]
        lost[open_] = ~np.isclose(*values, rtol=_SAME_VALUE, atol=1e-12)
        at[open_] += 1
    patients = before.sample_patient[asked]
    held, missed = (np.bincount(each, minlength=len(before))[old] for each in (patients, patients[lost]))
    return held, missed
