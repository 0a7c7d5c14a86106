"""DataFrames as tables, so that they meet the same checks as files. pandas is imported once one is read."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from core.arrays import Ints
from core.data.cells import Cell, as_cell, tidy
from core.data.limits import MOST_COLUMNS, MOST_ROWS
from core.data.table import HEAD_ROWS, Column, Table
from core.problems import InputError, Progress
from core.study.mapping import TableSource
from core.units import DAYS_PER_YEAR, YEARS_PER

if TYPE_CHECKING:
    import pandas as pd

# What pandas.read_sas makes of a 0 in a transport file.
_SAS_ZERO = 16.0**-65


@dataclass(frozen=True, eq=False, repr=False)
class Frames:
    """Each DataFrame stands in for the file that the study's mapping names, or would name."""

    patients: "pd.DataFrame | None" = None
    samples: "pd.DataFrame | None" = None


def frame_table(frame: "pd.DataFrame", name: str, source: TableSource) -> Table:
    """`name` is "patients" or "samples". The levels of the index count as columns."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name} must be a pandas DataFrame, not {type(frame).__name__}.", f"{name}.file")
    title = f'DataFrame "{name}"'
    if len(frame) > MOST_ROWS or frame.shape[1] > MOST_COLUMNS:
        raise InputError(
            f"{title} has more than {MOST_ROWS:,} rows or {MOST_COLUMNS:,} columns, the limits. Pass fewer.",
            f"{name}.file",
        )
    names = [_name(label) for label in frame.columns]
    series = [frame.iloc[:, index] for index in range(len(names))]
    for level, label in enumerate(frame.index.names):
        if label is not None and _name(label) not in names:
            names.append(_name(label))
            series.append(pd.Series(frame.index.get_level_values(level)))

    def fetch(indices: Sequence[int], progress: Progress) -> list[Column]:
        return [_column(series[index], source) for index in indices]

    first = [_column(values.iloc[:HEAD_ROWS], source) for values in series]
    head = [[column[row] for column in first] for row in range(min(len(frame), HEAD_ROWS))]
    numbers = _row_labels(frame.index)
    if numbers is None:
        numbers, title = np.arange(len(frame)), f"{title} (rows counted from 0)"
    return Table(names, [""] * len(names), numbers, head, fetch, "typed", path=Path(title))


def _name(label: object) -> str:
    return tidy(" ".join(map(str, label)) if isinstance(label, tuple) else str(label))


def _row_labels(index: "pd.Index") -> Ints | None:
    """The labels, if they can serve as row numbers: then a message's row is the one that `loc` finds."""
    if index.dtype.kind not in "iu" or not index.is_unique or index.hasnans:
        return None
    labels = index.to_numpy(np.int64)
    return labels if (labels >= 0).all() else None


def _column(series: "pd.Series", source: TableSource) -> Column:
    import pandas as pd

    def cell(value: object) -> Cell:
        if value is pd.NA or value is pd.NaT:
            return ""
        if isinstance(value, np.datetime64):
            return cell(pd.Timestamp(value))
        if isinstance(value, pd.Timedelta):
            days = value / pd.Timedelta(days=1)
            return days if source.unit in (None, "days") else days / DAYS_PER_YEAR / YEARS_PER[source.unit]
        if isinstance(value, bytes):
            return tidy(value.decode(source.encoding or "utf-8", "replace"))
        value = value.item() if isinstance(value, np.generic) else value
        return 0.0 if value == _SAS_ZERO else as_cell(value)

    if series.dtype == object:
        return Column.of((each if pd.api.types.is_scalar(each) else str(each) for each in series), cell)
    codes, distinct = pd.factorize(series, use_na_sentinel=False)
    if str(series.dtype).lower() == "float32":
        # Widened as it stands, 0.1 would become 0.10000000149.
        distinct = distinct.to_numpy(np.float32, na_value=np.nan).astype(str).astype(float)
    return Column([cell(value) for value in distinct.tolist()], codes)
