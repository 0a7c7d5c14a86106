"""What the patients' and the samples' forms share: the file, its columns, and how it is written."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from PySide6.QtCore import Signal

from core.data.account import Role
from core.data.cells import match_key
from core.data.survey import Survey
from core.problems import InputError
from core.study.mapping import TableSource, Value
from core.study.model import Study
from ui.data.controls import LABEL_WIDTH, FileField, column_choices, values_field
from ui.data.filters import Filters
from ui.document import Document
from ui.editing import with_value
from ui.forms.fields import ChoiceField
from ui.forms.form import Form
from ui.forms.tab_order import follow_layout
from ui.forms.values import ValuesField
from ui.widgets.text import button, row

AUTOMATIC = "As the file shows"
_UNITS = {None: "Choose…", "days": "Days", "weeks": "Weeks", "months": "Months", "years": "Years"}
_ENCODINGS = {
    None: AUTOMATIC,
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "cp1252": "Western (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "mac-roman": "Western (Mac Roman)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Chinese (GB 18030)",
    "cp949": "Korean (Windows-949)",
}
_ORIGINS = {
    None: AUTOMATIC,
    "sas": "SAS, from 1960",
    "spreadsheet": "Spreadsheet, from 1900",
    "unix": "R and Unix, from 1970",
}


class SourceForm(Form):
    """Rows are named by their study keys. Subclasses add theirs between `add_file` and `add_format`."""

    suggestion_wanted = Signal()

    def __init__(self, document: Document, role: Literal["patients", "samples"]) -> None:
        super().__init__(document, LABEL_WIDTH)
        self.role = role
        self.survey = Survey()
        self.filters = Filters(document, role)
        self.filter_adder = ChoiceField()
        self._columns: list[tuple[ChoiceField, str]] = []
        self._column_lists: dict[str, ValuesField] = {}
        self._format_keys: list[str] = []
        self._format_shown = False
        self._set_aside: Any = None
        document.opening.connect(self._forget)
        self._format_button = button("", self._toggle_format, "link")

    @property
    def source(self) -> Any:
        return getattr(self.document.study, self.role)

    def add_file(self, tip: str) -> None:
        file = FileField(f"the {self.role}' file")
        file.chosen.connect(self._set_file)
        self.add(f"{self.role}.file", "File", file, tip)
        self.choice(f"{self.role}.sheet", "Sheet", {}).value_edited.connect(self._suggest_if_blank)

    def add_filters(self) -> None:
        tip = (
            "Keep only the rows that have certain values in a column, such as one parameter of an ADaM file."
        )
        self.add(f"{self.role}.where.add", "Keep rows by", self.filter_adder, tip)
        self.filter_adder.value_edited.connect(self.filters.add)
        self.add(f"{self.role}.where", "", self.filters)

    def add_column(
        self,
        setting: str,
        label: str,
        tip: str,
        blank: str = "Choose…",
        instead_of: str = "",
        put: Callable[[Study, Any], Study] | None = None,
    ) -> None:
        """Choosing a column clears the setting that it stands `instead_of`."""
        key = f"{self.role}.{setting}"

        def put_alone(study: Study, name: str | None) -> Study:
            study = with_value(study, key, name)
            return with_value(study, f"{self.role}.{instead_of}", None) if name and instead_of else study

        self._columns.append((self.field(key, label, ChoiceField(), tip, put=put or put_alone), blank))

    def add_unit(self) -> None:
        self.choice(
            f"{self.role}.unit", "Unit", _UNITS, "A year is 365.25 days, and a month a twelfth of it."
        )
        tip = "As in ADaM, where a duration is end − start + 1. One day is taken off, whatever the unit."
        self.check(f"{self.role}.study_day", "The day of entry is day 1", tip)

    def add_format(self) -> None:
        """Settings that few files need. They open by themselves when a message is about one."""
        role = self.role
        self.suggest_button = button("Suggest columns", self.suggestion_wanted.emit, "link")
        self.add(f"{role}.links", "", row(self._format_button, None, self.suggest_button))
        before = set(self.rows)
        self.add_rare_settings()
        self.integer(f"{role}.header_row", "Header in row", optional=True, blank=AUTOMATIC)
        self.choice(f"{role}.encoding", "Encoding", _ENCODINGS)
        self.choice(
            f"{role}.decimal",
            "Decimal mark",
            {None: AUTOMATIC, ".": "Point: 1,234.5", ",": "Comma: 1.234,5"},
        )
        self.choice(
            f"{role}.date_order", "Dates", {None: AUTOMATIC, "dmy": "Day first", "mdy": "Month first"}
        )
        self.choice(f"{role}.date_origin", "Numbered dates", _ORIGINS, "For dates that are plain numbers.")
        self._format_keys = [key for key in self.rows if key not in before]
        self.document.changed.connect(self.refresh)

    def add_rare_settings(self) -> None:
        """The table's own settings that are folded away with those of its file."""

    def add_missing(self, label: str, tip: str) -> None:
        field = self.field(f"{self.role}.missing", label, values_field(), tip, get=self._missing)
        field.setPlaceholderText("Such as QNS, 999")

    def add_columns(self, setting: str, label: str, tip: str) -> None:
        key, field = f"{self.role}.{setting}", ValuesField()
        field.value_edited.connect(lambda names: self.document.set(key, names))
        self.add(key, label, field, tip)
        self._column_lists[key] = field

    def unfold(self, key: str) -> None:
        if key in self._format_keys and not self._format_shown:
            self._toggle_format()

    def set_survey(self, survey: Survey) -> None:
        self.survey = survey
        self.refresh()

    def values(self, column: str | None) -> dict[Value, str]:
        return self.survey.values.get((self.role, column or ""), {})

    def refresh(self) -> None:
        source, columns = self.source or TableSource(), self.survey.columns(self.role)
        self[f"{self.role}.file"].set_file(source.file)
        self.show_sheets(f"{self.role}.sheet", self.role)
        for field, blank in self._columns:
            field.set_choices(column_choices(columns, blank))
        for key, ticked in self._column_lists.items():
            ticked.set_value(self.document.value(key) or (), dict[Value, str](columns.items()))
            if not ticked.value:
                ticked.say("None")
        elsewhere = {match_key(name) for name in self.filtered_elsewhere() if name}
        where = {name: kept for name, kept in source.where.items() if match_key(name) not in elsewhere}
        self.filters.show_filters(where, self.values)
        taken = elsewhere | set(map(match_key, where))
        self.filter_adder.set_value(None)
        free = {name: label for name, label in columns.items() if match_key(name) not in taken}
        self.filter_adder.set_choices(column_choices(free, "Add a filter…" if source.where else "All rows"))
        for key, visible in (dict.fromkeys(self.rows, True) | self.needed_rows(bool(where))).items():
            self.set_visible(key, key == f"{self.role}.file" or (visible and bool(source.file)))
        self._format_button.setText("Fewer settings" if self._format_shown else "More settings")
        follow_layout(self)

    def needed_rows(self, filtered: bool) -> dict[str, bool]:
        """Which of the rows that come and go have a use now."""
        role, value = self.role, self.document.value
        needed = {key: self._format_shown or value(key) not in (None, ()) for key in self._format_keys}
        return needed | {
            f"{role}.sheet": bool(self.survey.sheets.get(role)),
            f"{role}.where": filtered,
            f"{role}.study_day": bool(value(f"{role}.study_day") or value(f"{role}.unit")),
        }

    def filtered_elsewhere(self) -> list[str | None]:
        """Columns whose filter another control shows."""
        return []

    def show_sheets(self, key: str, role: Role) -> None:
        sheets = self.survey.sheets.get(role, [])
        self[key].set_choices(
            {None: sheets[0] if len(sheets) == 1 else "Choose…"} | {name: name for name in sheets}
        )

    def show_error(self, error: InputError | None) -> bool:
        self.unfold((error and error.key) or "")
        return super().show_error(error)

    def _missing(self, study: Study) -> tuple[Value, ...]:
        return (getattr(study, self.role) or TableSource()).missing

    def _toggle_format(self) -> None:
        self._format_shown = not self._format_shown
        self.refresh()

    def _set_file(self, file: str | None) -> None:
        if file is None:
            # Without its file a table is no part of the study, but its mapping waits for the next file.
            self._set_aside = self.source
            self.document.set(self.role, None)
        elif self.source is None and self._set_aside is not None:
            self.document.set(self.role, replace(self._set_aside, file=file))
        else:
            self.document.set(f"{self.role}.file", file)
        self._suggest_if_blank()

    def _forget(self) -> None:
        self._set_aside = None

    def _suggest_if_blank(self) -> None:
        if self.source and self.source.file and not self.source.id:
            self.suggestion_wanted.emit()
