"""What is analysed, as against where the data lie; see "What is analysed" in docs/projects.md.

The log fixes it as words, by study key. A table's own key, such as "samples", says whether it is mapped.
"""

import datetime
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, is_dataclass, replace
from typing import Any

from core.data.cells import match_key
from core.record.changes import NOT_GIVEN, values_of, words
from core.record.log import digest_of
from core.study.mapping import PatientsSource, SamplesSource, TableSource
from core.study.model import Look, Study
from core.words import counted

TABLES = ("patients", "samples")
_MAPPED = "given"

# Every key of a mapping that is not named in these two is part of what is analysed.
FILE_KEYS = ("file", "sheet", "join", "join_sheet")
LAYOUT_KEYS = (
    *("id", "time", "entry", "end", "date", "value", "visits", "column"),
    *("encoding", "header_row", "decimal", "date_order", "date_origin"),  # how the file spells things
    "censored",  # it only checks the codes: whatever is not an event is censored
)
# Columns that may be renamed freely, but that change the values if they are used at all.
OPTIONAL_COLUMNS = ("text", "limit")
# A list of more values than this may be a list of patients, which the log must not hold.
_MOST_VALUES = 12

_LABELS = {
    "patients.where": "filter of the patients",
    "patients.unit": "unit of follow-up",
    "patients.row": "choice among a patient's rows",
    "patients.event.values": "codes of the event",
    "patients.arm.experimental": "codes of the experimental arm",
    "patients.arm.control": "codes of the control arm",
    "patients.subgroup.values": "codes of the subgroups",
    "patients.missing": "codes of missing patient values",
    "patients.categorical": "categorical covariates",
    "patients.study_day": "study days of follow-up",
    "samples": "biomarker samples",
    "samples.where": "filter of the samples",
    "samples.unit": "unit of sample times",
    "samples.transform": "transform",
    "samples.not_detected": "not-detected value",
    "samples.detection_limit": "detection limit",
    "samples.text": "column of results as text",
    "samples.limit": "column of detection limits",
    "samples.ignore": "ignored columns of the samples",
    "samples.undated": "treatment of undated samples",
    "samples.percent": "reading of percentages",
    "samples.missing": "codes of missing samples",
    "samples.combine": "rule for combining a draw's rows",
    "samples.study_day": "study days of the samples",
}


@dataclass(frozen=True)
class Change:
    key: str
    was: str
    now: str

    def __str__(self) -> str:
        return f"{self.key} from {self.was} to {self.now}"


def analysed_label(key: str) -> str:
    table, _, rest = key.partition(".")
    if table == "looks":
        number, _, name = rest.partition(".")
        return f"{'final mark' if name == 'final' else name} of look {number}"
    return _LABELS.get(key, f"{table}' rule “{rest.replace('_', ' ')}”")


def is_mapped(source: TableSource | None) -> bool:
    """Whether enough is entered for the table to be read. One that is half entered fixes nothing."""
    if isinstance(source, PatientsSource):
        event, arm, subgroup = source.event, source.arm, source.subgroup
        return bool(event and event.values and arm and arm.experimental and subgroup and subgroup.values)
    return isinstance(source, SamplesSource) and bool(source.value or source.visits)


def mapping_words(study: Study, tables: Iterable[str] = TABLES) -> dict[str, str]:
    """Of those tables that are mapped."""
    found: dict[str, str] = {}
    for table in tables:
        if is_mapped(source := getattr(study, table)):
            found |= {table: _MAPPED} | table_words(table, source, source.id)
    return found


def table_words(
    prefix: str, table: Any, id_column: str | None = None, as_written: bool = False
) -> dict[str, str]:
    """Spelled so that codes which match the same cells are equal, unless they are wanted `as_written`."""
    found, spell = dict[str, str](), str if as_written else match_key
    for key, value in values_of(table).items():
        if is_dataclass(value):
            found |= table_words(f"{prefix}.{key}", value, id_column, as_written)
        elif key in OPTIONAL_COLUMNS and not as_written:
            found[f"{prefix}.{key}"] = _MAPPED if value else NOT_GIVEN
        elif key not in (*FILE_KEYS, *LAYOUT_KEYS):
            found[f"{prefix}.{key}"] = _coded(value, getattr(table, "column", None), id_column, spell)
    return found


def look_words(number: int, look: Look) -> dict[str, str]:
    """An over-run decides nothing, so nothing of it is fixed."""
    keys = () if look.overrun else ("cutoff", "final")
    return {f"looks.{number}.{key}": words(getattr(look, key)) for key in keys}


def is_settled(fixed: Mapping[str, str], number: int) -> bool:
    return f"looks.{number}.final" in fixed


def analysed_changes(fixed: Mapping[str, str], study: Study, recorded: int = 0) -> list[Change]:
    """How a study departs from what has been fixed, in its mapping and its looks after the `recorded` ones."""
    now, was = mapping_words(study), dict(fixed)
    if "patients" in now:
        now.setdefault("samples", NOT_GIVEN)
    for table, blank in zip(TABLES, (PatientsSource(), SamplesSource()), strict=True):
        if fixed.get(table) == _MAPPED:  # A key that the mapping has gained since then had its default.
            was = table_words(table, blank) | was
    for number, look in enumerate((study.looks or (Look(),))[recorded:], recorded + 1):
        now |= look_words(number, look)
    return [Change(key, was[key], value) for key, value in now.items() if was.get(key, value) != value]


def as_fixed(fixed: Mapping[str, str], study: Study, known: Study, recorded: int) -> Study:
    """`study` without its changes. A mapping comes back from `known`, if that still has it as it was fixed."""
    spoilt = {change.key.partition(".")[0] for change in analysed_changes(fixed, known, recorded)}
    for change in analysed_changes(fixed, study, recorded):
        table, *place = change.key.split(".")
        if table == "looks":
            looks, index = list(study.looks or (Look(),)), int(place[0]) - 1
            if place[1] == "final":
                looks[index] = replace(looks[index], final=change.was == words(True))
            else:
                cutoff = None if change.was == NOT_GIVEN else datetime.date.fromisoformat(change.was)
                looks[index] = replace(looks[index], cutoff=cutoff)
            study = replace(study, looks=tuple(looks))
        elif table not in spoilt and is_mapped(known.patients):
            study = replace(study, **{table: getattr(known, table)})
    return study


def _coded(value: Any, column: str | None, id_column: str | None, spell: Callable[[Any], str]) -> str:
    if isinstance(value, dict) and value:
        # A filter's keys are columns, and match in any letter case. A coding's keys are the user's names.
        named = {name if column else spell(name): (item, column or name) for name, item in value.items()}
        return ", ".join(f"{name} = {_coded(*named[name], id_column, spell)}" for name in sorted(named))
    if not isinstance(value, tuple) or not value:
        return words(value)
    codes = sorted({spell(item) for item in value})
    if len(codes) > _MOST_VALUES or (column and id_column and match_key(column) == match_key(id_column)):
        return f"{counted(len(codes), 'value')} (hash {digest_of(sorted({*map(match_key, codes)}))[:10]})"
    return " or ".join(f"“{code}”" for code in codes)
