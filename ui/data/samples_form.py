"""The mapping of the samples' table."""

from core.report.data.proposal import TRANSFORM_NAMES
from ui.data.controls import column_choices
from ui.data.filters import LONG_ONLY, Visits
from ui.data.source_form import AUTOMATIC, SourceForm
from ui.document import Document
from ui.forms.fields import ChoiceField

_LAYOUTS = {False: "A row for each sample", True: "A column for each visit"}
_COMBINATIONS = {
    None: "Replicates, unless questioned",
    "max": "Take the highest",
    "mean": "Take the mean",
    "sum": "Take the sum",
    "none": "Replicates",
}
_UNDATED = {None: "Is an error", "leave-out": "Leave the sample out"}
_SCALES = {None: AUTOMATIC, "fraction": "1% is 0.01", "number": "1% is 1"}
_NOT_DETECTED = (
    'The value, before the transform, that replaces "ND", "<LLOQ", "<3.4" and the like, and 0 under a '
    "logarithm. Half the limit of detection is usual."
)


class SamplesForm(SourceForm):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "samples")
        self.add_file("The table of biomarker results, such as ADLB. It may be the patients' file again.")
        self.add_filters()
        self.add_column("id", "Patient", "The patient's identifier, the same in every file.")
        self.wide, self.visit_adder, self.visits = ChoiceField(_LAYOUTS), ChoiceField(), Visits(document)
        self.add("samples.layout", "Layout", self.wide)
        self.add("samples.visits.add", "Visits", self.visit_adder, "The columns that hold the values.")
        self.add("samples.visits", "", self.visits)
        self.add_column("value", "Value", "The biomarker's result.")
        self.add_column("time", "Time", "From the patient's entry to the sample.", "None", "date")
        self.add_unit()
        self.add_column(
            "date", "or Date", "In place of a time. It needs the patients' entry date.", "None", "time"
        )
        tip = (
            "The model takes the transformed values to be normal. Concentrations usually need the logarithm."
        )
        self.choice("samples.transform", "Transform", TRANSFORM_NAMES, tip)
        self.number(
            "samples.not_detected", "Not detected is", _NOT_DETECTED, optional=True, blank="Not allowed"
        )
        tip = "Before the transform. The joint model needs it to censor samples that state no limit of their own."
        self.number("samples.detection_limit", "Detection limit", tip, optional=True, blank=AUTOMATIC)
        self.add_format()
        self.wide.value_edited.connect(self._set_layout)
        self.visit_adder.value_edited.connect(self.visits.add)
        self.refresh()

    def add_rare_settings(self) -> None:
        self.choice("samples.percent", "Percentages", _SCALES, "What a cell with a % sign is worth.")
        self.add_missing("No result is", "Further words or numbers that mean that a sample has no result.")
        tip = "Makes one sample of the rows that share a patient and a time, such as a row for each variant."
        self.choice("samples.combine", "Rows of one draw", _COMBINATIONS, tip)
        self.choice(
            "samples.undated", "Without a date", _UNDATED, "A sample whose date or time is blank or partial."
        )
        tip = 'The column that says "not detected" or "<0.6" beside the value.'
        self.add_column("text", "Result as text", tip, AUTOMATIC)
        self.add_column(
            "limit", "Limit column", "The column with each sample's limit of detection.", AUTOMATIC
        )
        tip = "Columns that look like a visit, or like the value's status, limit or unit, and are not."
        self.add_columns("ignore", "Ignored columns", tip)

    def refresh(self) -> None:
        value, columns = self.document.value, self.survey.columns("samples")
        visits = value("samples.visits")
        if visits or self.source is None:
            self.wide.set_value(bool(visits))
        elif any(value(f"samples.{setting}") for setting in ("value", "time", "date")):
            self.wide.set_value(False)
        self.visits.show_visits(visits, columns)
        self.visit_adder.set_value(None)
        free = {name: label for name, label in columns.items() if name not in visits}
        self.visit_adder.set_choices(column_choices(free, "Add a column…"))
        dated = visits and all(isinstance(when, str) and when for when in visits.values())
        self["samples.unit"].setItemText(0, "They are dates" if dated else "Choose…")
        super().refresh()

    def needed_rows(self, filtered: bool) -> dict[str, bool]:
        needed = super().needed_rows(filtered)
        wide, by_date = self.wide.value, bool(self.document.value("samples.date"))
        return needed | {
            "samples.visits.add": wide,
            "samples.visits": bool(self.visits.fields),
            **{key: needed.get(key, True) and not wide for key in LONG_ONLY},
            "samples.unit": not by_date,
            "samples.study_day": needed["samples.study_day"] and not by_date,
        }

    def _set_layout(self, wide: bool) -> None:
        self.document.update(dict.fromkeys(LONG_ONLY) if wide else {"samples.visits": {}})
        self.refresh()
