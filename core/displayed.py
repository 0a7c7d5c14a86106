"""What every result offers a notebook."""

from __future__ import annotations

from pkgutil import resolve_name
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

# Loaded by name and on first use: presentation lies above the results, and needs pandas.
_VIEWS = "core.report.notebook.views"


class Displayed:
    """A dataclass that derives from this needs `repr=False`."""

    def to_frame(self) -> pd.DataFrame:
        """The result's numbers, with the keys of its JSON as columns."""
        return resolve_name(f"{_VIEWS}:frame_of")(self)

    def __repr__(self) -> str:
        return resolve_name(f"{_VIEWS}:repr_of")(self)

    def _repr_html_(self) -> str:
        return resolve_name(f"{_VIEWS}:html_of")(self)
