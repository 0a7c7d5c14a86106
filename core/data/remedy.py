"""A change of the mapping that answers a finding, so that the window can offer it as one click."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace

from core.data.cells import Cell, as_value, listed, match_key
from core.study.mapping import TableSource, Value
from core.study.model import Study


@dataclass(frozen=True)
class Remedy:
    label: str
    table: str  # "patients" or "samples"
    settings: str  # a JSON object of that table's keys; as text it can be hashed and stored

    def applied(self, study: Study) -> Study:
        source = replace(getattr(study, self.table), **json.loads(self.settings))
        return replace(study, **{self.table: source})


def remedy(label: str, source: TableSource, **settings: object) -> Remedy:
    return Remedy(label, source.table_key, json.dumps(settings))


def as_missing(source: TableSource, cells: Iterable[Cell]) -> Remedy:
    added = distinct_values(cells)
    return remedy(f"Take {listed(added, 3)} as no value", source, missing=[*source.missing, *added])


def keeping(label: str, source: TableSource, name: str, cells: Iterable[Value]) -> Remedy:
    """The filter on a column becomes these values."""
    name = next((own for own in source.where if match_key(own) == match_key(name)), name)
    return remedy(label, source, where={**source.where, name: distinct_values(cells)})


def keeping_one(source: TableSource, name: str, cells: Iterable[Cell]) -> list[Remedy]:
    """A remedy for each of a column's first few values."""
    values = [value for value in distinct_values(cells) if value != ""][:4]
    return [keeping(f"Keep only {listed([value])}", source, name, [value]) for value in values]


def distinct_values(cells: Iterable[Value]) -> list[Value]:
    distinct: dict[str, Value] = {}
    for cell in cells:
        distinct.setdefault(match_key(cell), as_value(cell))
    return list(distinct.values())
