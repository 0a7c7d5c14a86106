"""Saying what each value of a column means: the event, an arm, or a subgroup."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal

from core.data.cells import match_key
from core.study.mapping import ArmCoding, EventCoding, PatientsSource, SubgroupCoding, Value
from core.study.model import Study
from ui.data.controls import Lines
from ui.document import Document
from ui.forms.fields import ChoiceField
from ui.forms.values import value_text

Coded = Literal["event", "arm", "subgroup"]

# No subgroup can be called this, since the name is reserved.
LEAVE_OUT = "none"
MOST_CLASSES = 60


def classes_of(study: Study, part: Coded) -> dict[str, tuple[Value, ...]]:
    """The values listed under each meaning."""
    source = study.patients or PatientsSource()
    if part == "event":
        event = source.event or EventCoding()
        return {"event": event.values, "censored": event.censored or ()}
    if part == "arm":
        arm = source.arm or ArmCoding()
        return {"experimental": arm.experimental, "control": arm.control}
    given = {match_key(name): values for name, values in (source.subgroup or SubgroupCoding()).values.items()}
    return {name: given.get(match_key(name), ()) for name in study.design.subgroups}


def column_of(study: Study, part: Coded) -> str | None:
    coding = getattr(study.patients, part, None)
    return coding.column if coding else None


def meanings_of(study: Study, part: Coded, values: list[Value]) -> dict[Value, str | None]:
    source = study.patients or PatientsSource()
    listed = {match_key(v): name for name, own in classes_of(study, part).items() for v in own}
    kept = source.where.get(_filter_on(source, column_of(study, part)) or "") if part != "event" else None
    kept_keys = None if kept is None else set(map(match_key, kept))
    others_censored = (
        part == "event" and source.event and source.event.values and source.event.censored is None
    )

    def meaning(value: Value) -> str | None:
        if kept_keys is not None and match_key(value) not in kept_keys:
            return LEAVE_OUT
        return listed.get(match_key(value), "censored" if others_censored else None)

    return {value: meaning(value) for value in values}


def with_meanings(study: Study, part: Coded, meanings: Mapping[Value, str | None]) -> Study:
    """Listed values that this file lacks stay listed, since a later look may have them."""
    source, column = study.patients or PatientsSource(), column_of(study, part)
    shown = set(map(match_key, meanings))
    classes = {
        name: (
            *(v for v, own in meanings.items() if own == name),
            *(v for v in old if match_key(v) not in shown),
        )
        for name, old in classes_of(study, part).items()
    }
    if part == "event":
        return _with(study, event=EventCoding(column, classes["event"], classes["censored"]))
    where = _without_filter(source, column)
    if column and LEAVE_OUT in meanings.values():
        undecided = (value for value, own in meanings.items() if own is None)
        where[column] = (*(value for values in classes.values() for value in values), *undecided)
    if part == "arm":
        return _with(study, where=where, arm=ArmCoding(column, classes["experimental"], classes["control"]))
    return _with(study, where=where, subgroup=SubgroupCoding(column, classes))


def with_column(part: Coded, study: Study, column: str | None) -> Study:
    """Another column's values mean nothing yet, and those left out of the last one come back."""
    if part == "event":
        is_cnsr = match_key(column) == "cnsr"
        return _with(study, event=EventCoding(column, *(((0,), (1, 2, 3)) if is_cnsr else ((), ()))))
    where = _without_filter(study.patients or PatientsSource(), column_of(study, part))
    return _with(study, where=where, **{part: ArmCoding(column) if part == "arm" else SubgroupCoding(column)})


def _with(study: Study, **changes: Any) -> Study:
    return replace(study, patients=replace(study.patients or PatientsSource(), **changes))


def _filter_on(source: PatientsSource, column: str | None) -> str | None:
    return next((name for name in source.where if column and match_key(name) == match_key(column)), None)


def _without_filter(source: PatientsSource, column: str | None) -> dict[str, tuple[Value, ...]]:
    own = _filter_on(source, column)
    return {name: values for name, values in source.where.items() if name != own}


class Meanings(Lines):
    """A drop-down list for each value of the column. `fields[value]` is its list."""

    def __init__(self, document: Document, part: Coded) -> None:
        super().__init__(indent=12)
        self.document = document
        self.part: Coded = part
        self.fields: dict[Value, ChoiceField] = {}

    @property
    def editable(self) -> bool:
        return bool(self.fields) and self.isEnabled()

    def show_values(self, values: list[Value]) -> None:
        if values != list(self.fields):
            self.fields = {value: ChoiceField() for value in values}
            for value, field in self.fields.items():
                field.value_edited.connect(partial(self._assign, value))
            self.set_lines([(value_text(value), field) for value, field in self.fields.items()])
        study = self.document.study
        choices: dict[str | None, str] = {None: "Choose…"}
        choices |= {
            name: name if self.part == "subgroup" else name.title() for name in classes_of(study, self.part)
        }
        if self.part != "event":
            choices[LEAVE_OUT] = "Leave out"
        for value, meaning in meanings_of(study, self.part, values).items():
            self.fields[value].set_value(None)
            self.fields[value].set_choices(choices)
            self.fields[value].set_value(meaning)

    def _assign(self, value: Value, meaning: str | None) -> None:
        study = self.document.study
        meanings = meanings_of(study, self.part, list(self.fields)) | {value: meaning}
        self.document.edit(with_meanings(study, self.part, meanings))
