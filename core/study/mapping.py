"""The tables [patients] and [samples]: where the data lie, and how their columns are read."""

from dataclasses import dataclass, field
from typing import Literal

from core.study.section import PATH, Section

Unit = Literal["days", "weeks", "months", "years"]


Value = str | int | float | bool


@dataclass(frozen=True)
class EventCoding(Section, key="patients.event"):
    column: str | None = None
    values: tuple[Value, ...] = ()
    censored: tuple[Value, ...] | None = None


@dataclass(frozen=True)
class ArmCoding(Section, key="patients.arm"):
    column: str | None = None
    experimental: tuple[Value, ...] = ()
    control: tuple[Value, ...] = ()


@dataclass(frozen=True)
class SubgroupCoding(Section, key="patients.subgroup"):
    column: str | None = None
    values: dict[str, tuple[Value, ...]] = field(default_factory=dict)


@dataclass(frozen=True)
class TableSource(Section):
    """What the patients' and the samples' tables have in common."""

    file: str | None = field(default=None, metadata=PATH)
    sheet: str | None = None
    where: dict[str, tuple[Value, ...]] = field(default_factory=dict)
    id: str | None = None
    time: str | None = None
    unit: Unit | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    date_origin: Literal["sas", "spreadsheet", "unix"] | None = None
    study_day: bool = False
    encoding: str | None = None
    header_row: int | None = None
    missing: tuple[Value, ...] = ()  # further words or numbers that mean no value


@dataclass(frozen=True)
class PatientsSource(TableSource, key="patients"):
    join: str | None = field(default=None, metadata=PATH)
    join_sheet: str | None = None
    row: Literal["last"] | None = None
    entry: str | None = None
    end: str | None = None
    event: EventCoding | None = None
    arm: ArmCoding | None = None
    subgroup: SubgroupCoding | None = None
    categorical: tuple[str, ...] = ()  # covariates whose numbers are labels


@dataclass(frozen=True)
class SamplesSource(TableSource, key="samples"):
    date: str | None = None
    value: str | None = None
    transform: Literal["none", "log", "log10", "sqrt"] = "none"
    not_detected: float | None = None
    detection_limit: float | None = None
    text: str | None = None  # the column with the result as text, such as "<0.6" beside a blank value
    limit: str | None = None  # the column with each sample's limit of detection
    ignore: tuple[str, ...] = ()  # columns that look like visits or like the value's companions, and are not
    combine: Literal["max", "mean", "sum", "none"] | None = None  # "none" confirms replicates
    undated: Literal["leave-out"] | None = None
    percent: Literal["fraction", "number"] | None = None
    # Wide samples: each column of values, with its time or the column that holds its times or dates.
    visits: dict[str, float | str] = field(default_factory=dict)
