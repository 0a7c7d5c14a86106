"""The mapping of the samples' table."""

from ui.data.controls import column_choices
from ui.data.filters import Visits
from ui.data.source_form import SourceForm
from ui.document import Document
from ui.forms.fields import ChoiceField

_LAYOUTS = {False: "A row for each sample", True: "A column for each visit"}
_TRANSFORMS = {
    "none": "None",
    "log": "Natural logarithm",
    "log10": "Logarithm, base 10",
    "sqrt": "Square root",
}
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
        self.add("samples.add_visit", "Visits", self.visit_adder, "The columns that hold the values.")
        self.add("samples.visits", "", self.visits)
        self.add_column("value", "Value", "The biomarker's result.")
        self.add_column("time", "Time", "From the patient's entry to the sample.", "None", "date")
        self.add_unit()
        self.add_column(
            "date", "or Date", "In place of a time. It needs the patients' entry date.", "None", "time"
        )
        tip = "The model takes the transformed values to be normal round a straight line."
        self.choice("samples.transform", "Transform", _TRANSFORMS, tip)
        self.number(
            "samples.not_detected", "Not detected is", _NOT_DETECTED, optional=True, blank="Not allowed"
        )
        self.add_format()
        self.wide.value_edited.connect(self._set_layout)
        self.visit_adder.value_edited.connect(self.visits.add)
        self.refresh()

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
            "samples.add_visit": wide,
            "samples.visits": bool(self.visits.fields),
            **dict.fromkeys(("samples.value", "samples.time", "samples.date"), not wide),
            "samples.unit": not by_date,
            "samples.study_day": needed["samples.study_day"] and not by_date,
        }

    def _set_layout(self, wide: bool) -> None:
        long_only = dict.fromkeys(("samples.value", "samples.time", "samples.date"))
        self.document.update(long_only if wide else {"samples.visits": {}})
        self.refresh()
