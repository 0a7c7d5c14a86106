"""The mapping of the patients' table."""

from functools import partial

from core.data.survey import MOST_VALUES
from ui.data.codings import MOST_CLASSES, Coded, Meanings, classes_of, column_of, with_column
from ui.data.controls import FileField
from ui.data.source_form import SourceForm
from ui.document import Document

_CODED: dict[Coded, tuple[str, str]] = {
    "event": ("Event", "The column that says whether follow-up ended in the event or was censored."),
    "arm": ("Arm", "The arm to which each patient was randomised."),
    "subgroup": ("Subgroup", "The column that defines the subgroups. They are named in the Design tab."),
}
_ROWS = {None: "Must agree", "last": "Take the last in time"}


class PatientsForm(SourceForm):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "patients")
        self.add_file("The table with each patient's follow-up, such as ADTTE.")
        join = FileField("the joined file", "None")
        join.chosen.connect(
            lambda file: document.update({"patients.join": file, "patients.join_sheet": None})
        )
        self.add("patients.join", "Joined file", join, "A second file, such as ADSL, that lends its columns.")
        self.choice("patients.join_sheet", "Its sheet", {})
        self.add_filters()
        self.add_column("id", "Patient", "The patient's identifier, the same in every file.")
        self.add_column("time", "Follow-up time", "From entry to the event or to censoring.", "None", "end")
        self.add_unit()
        self.add_column("entry", "Entry date", "Needed to cut the data at a date.", "None")
        self.add_column("end", "or End date", "In place of a time: follow-up is end − entry.", "None", "time")
        self.meanings = {part: Meanings(document, part) for part in _CODED}
        for part, (label, tip) in _CODED.items():
            self.add_column(f"{part}.column", label, tip, put=partial(with_column, part))
            self.add(f"patients.{part}.meanings", "", self.meanings[part])
        self.choice("patients.row", "Repeated rows", _ROWS, "What to do where a patient has several rows.")
        self.add_format()
        self.refresh()

    def add_rare_settings(self) -> None:
        self.add_missing("No value is", "Further words or numbers that mean a missing stratum or covariate.")
        self.add_columns(
            "categorical", "Categories", "Covariates whose numbers are labels, such as a site's."
        )

    def refresh(self) -> None:
        self["patients.join"].set_file(self.document.value("patients.join"))
        self.show_sheets("patients.join_sheet", "join")
        for part, meanings in self.meanings.items():
            values = list(self.values(column_of(self.document.study, part)))
            many = len(values) > MOST_CLASSES
            # Without the file the mapping is still shown, but cannot be changed blindly.
            listed = [value for own in classes_of(self.document.study, part).values() for value in own]
            meanings.show_values([] if many else values or listed)
            meanings.setEnabled(bool(values))
            count = f"over {MOST_VALUES:,}" if len(values) > MOST_VALUES else len(values)
            hint = f"This column has {count} values. Choose one with at most {MOST_CLASSES}."
            self.set_hint(f"patients.{part}.column", hint if many else "")
        super().refresh()

    def needed_rows(self, filtered: bool) -> dict[str, bool]:
        needed = super().needed_rows(filtered)
        by_dates = bool(self.document.value("patients.end"))
        return needed | {
            "patients.join_sheet": bool(self.survey.sheets.get("join")),
            "patients.unit": not by_dates,
            "patients.study_day": needed["patients.study_day"] and not by_dates,
            "patients.end": by_dates or bool(self.document.value("patients.entry")),
            **{f"patients.{part}.meanings": bool(each.fields) for part, each in self.meanings.items()},
        }

    def filtered_elsewhere(self) -> list[str | None]:
        parts: tuple[Coded, ...] = ("arm", "subgroup")
        return [column_of(self.document.study, part) for part in parts if self.meanings[part].editable]
