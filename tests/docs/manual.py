"""The manual as the tests read it. A table defines the names that its first column has in backticks."""

import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = sorted((ROOT / "docs").glob("*.md"))


@dataclass(frozen=True)
class Row:
    page: str
    heading: str
    header: str  # of the table's first column
    cells: tuple[str, ...]

    @property
    def names(self):
        return re.findall(r"`([^`]+)`", self.cells[0])


def rows_of(page):
    heading, header = "", None
    for line in page.read_text("utf-8").splitlines():
        cells = tuple(cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1])
        if not line.startswith("|"):
            heading, header = line if line.startswith("#") else heading, None
        elif header is None:
            header = cells[0]
        elif set(cells[0]) - set("-: "):
            yield Row(page.name, heading, header, cells)


ROWS = [row for page in PAGES for row in rows_of(page)]


def faults(wanted, defined):
    """What keeps `defined`, pairs of a name and its page, from giving each wanted name exactly once."""
    places = defaultdict(list)
    for name, page in defined:
        places[name].append(page)
    return [
        *(f"{name} is not in the manual" for name in sorted(wanted) if name not in places),
        *(f"{name} is defined in {' and '.join(at)}" for name, at in places.items() if len(at) > 1),
        *(f"{name} of {at[0]} is not in the program" for name, at in places.items() if name not in wanted),
    ]
