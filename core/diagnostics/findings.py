"""What the checks and the forecast found, as plain values from which any plot or report can be drawn.

Every number is finite. Labels may hold users' text, and are never markup.
"""

import datetime
from dataclasses import dataclass
from typing import Literal

from core.problems import Notice


@dataclass(frozen=True)
class Series:
    label: str  # for the legend; empty for none
    kind: Literal["line", "points", "bars"]
    x: tuple[float, ...]
    y: tuple[float, ...]
    lower: tuple[float, ...] = ()  # 95% limits of each y, where there are any
    upper: tuple[float, ...] = ()
    arm: int | None = None  # 0 or 1, for a series that should have its arm's colour


@dataclass(frozen=True)
class Guide:
    """A reference line across the plot, where the named axis has this value."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    guides: tuple[Guide, ...] = ()
    categories: tuple[
        str, ...
    ] = ()  # if given, they name x = 0, 1, 2, …, and bars at one x stand side by side


@dataclass(frozen=True)
class Finding:
    """The answer to one question. A check that does not apply, or cannot be computed, is not `checked`."""

    key: str
    title: str
    answer: str
    notices: tuple[Notice, ...] = ()
    plots: tuple[Plot, ...] = ()
    checked: bool = True

    @property
    def concern(self) -> bool:
        return bool(self.notices)


@dataclass(frozen=True)
class Diagnostics:
    findings: tuple[Finding, ...]

    @property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(notice for finding in self.findings for notice in finding.notices)


@dataclass(frozen=True)
class Forecast:
    """When `target` events will have happened in `subgroups`. Nothing here depends on the arms.

    A date is None if it lies too far off to forecast, or may never come.
    """

    subgroups: tuple[str, ...]
    target: int
    events: int  # so far
    as_of: datetime.date
    date: datetime.date | None  # the median
    earliest: datetime.date | None  # the limits of the 90% interval
    latest: datetime.date | None
    patients_per_week: float  # in `subgroups` if they are `selected`, or else in the whole trial
    rate_estimated: bool
    answer: str
    past_dates: tuple[datetime.date, ...]  # a step curve of the events so far
    past_events: tuple[int, ...]
    dates: tuple[datetime.date, ...]  # the expected events from `as_of` on, with their 90% band
    expected: tuple[float, ...]
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    selected: bool = True
    rate_since: datetime.date | None = None  # the start of the time over which the rate was measured
    stopped_on: datetime.date | None = None  # the last entry, if the data show that recruitment has stopped
