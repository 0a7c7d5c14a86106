"""The looks so far: where each one's data are cut, and the date on which an event count was reached."""

import datetime
from functools import partial

from core.problems import InputError
from core.study.model import Look
from core.words import counted
from ui.data.controls import LABEL_WIDTH, FileField
from ui.document import Document
from ui.forms.fields import ChoiceField, date_field, integer_field
from ui.forms.form import Form
from ui.forms.tab_order import follow_layout
from ui.widgets.panes import Column
from ui.widgets.text import Label, button, row

_CUTOFF = "Later entries and samples are left out and later events censored. What falls on the day counts."
_FINAL = "Ends the trial here, even if the events fall short of the plan."
_OVERRUN = (
    "Data that arrived after the trial stopped. They get a supplementary analysis; the decision stands."
)


class LookForm(Form):
    def __init__(self, document: Document, number: int) -> None:
        super().__init__(document, LABEL_WIDTH)
        self.key = key = f"looks.{number}"
        self.remove_button = button("Remove", partial(document.set, key, None), "link")
        self.remove_button.setAccessibleName(f"Remove look {number}")
        self.add(key, "", row(Label(f"Look {number}", "heading", wrap=False), None, self.remove_button))
        self.field(f"{key}.cutoff", "Cutoff date", date_field(), _CUTOFF).setPlaceholderText(
            "YYYY-MM-DD, or none"
        )
        for role in ("patients", "samples"):
            file = FileField(f"the {role}' file of look {number}", "The study's")
            file.chosen.connect(partial(document.set, f"{key}.{role}"))
            self.add(
                f"{key}.{role}", f"{role.title()}' file", file, "This look's own file, with the same columns."
            )
        self.check(f"{key}.final", "This is the final look", _FINAL)
        self.check(f"{key}.overrun", "Over-run after a stop", _OVERRUN)

    def show_look(self, look: Look) -> None:
        self[f"{self.key}.patients"].set_file(look.patients)
        self[f"{self.key}.samples"].set_file(look.samples)
        typed = bool(look.summary)
        self.set_hint(self.key, "From summaries typed in the Interim analysis tab." if typed else "")
        for setting in ("cutoff", "patients", "samples"):
            useful = not typed and (setting != "samples" or self.document.study.samples is not None)
            self.set_visible(f"{self.key}.{setting}", useful or getattr(look, setting) is not None)


class EventFinder(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document, LABEL_WIDTH)
        self.date: datetime.date | None = None
        self._dates: dict[str, list[datetime.date]] | None = None
        self.population, self.count, self.answer = ChoiceField(), integer_field(optional=True), Label()
        self.add_button = button("Add a look on this date", self._add_look)
        self.section("Find the date of an event")
        self.add("population", "Population", self.population)
        self.add("number", "Event number", self.count)
        self.add("answer", "", self.answer)
        self.add("add", "", row(self.add_button, None))
        self._planned: int | None = None
        for signal in (self.population.value_edited, self.count.value_edited, self.count.problem_changed):
            signal.connect(self._find)
        self._find()

    def set_dates(self, dates: dict[str, list[datetime.date]] | None) -> None:
        """Each population's event dates in order, or None if the data have no dates."""
        self._dates = dates
        if dates:
            chosen = self.population.value
            self.population.set_value(None)
            self.population.set_choices({name: name for name in dates})
            self.population.set_value(chosen if chosen in dates else next(iter(dates)))
        self._find()

    def set_planned(self, events: int | None) -> None:
        self._planned = events
        self.count.setPlaceholderText(f"{events}, as planned for the first look" if events else "")
        self._find()

    def _find(self) -> None:
        self.date = None
        self.answer.setText(self._answer())
        self.add_button.setEnabled(self.date is not None)

    def _answer(self) -> str:
        if not self._dates:
            return "This needs the patients' data, with their entry dates."
        name, number = self.population.value, self.count.value
        number = self._planned if number is None else number
        dates = self._dates[name]
        if self.count.problem or number is None or not 1 <= number <= len(dates):
            return f"{name} has {counted(len(dates), 'event')} so far, before any cutoff."
        self.date = date = dates[number - 1]
        total = sum(other <= date for other in dates)
        ties = f" With others on that day, a cut there has {total}." if total > number else ""
        return f"Event {number} in {name} fell on {date}.{ties}"

    def _add_look(self) -> None:
        _append(self.document, Look(cutoff=self.date))


class LooksPane(Column):
    def __init__(self, document: Document) -> None:
        self.document = document
        self.forms: list[LookForm] = []
        self._none = Label("With no look listed, the data as they stand are the first look.", "muted")
        self._list = Column()
        self.add_button = button("Add a look", lambda: _append(document, Look()))
        self.finder = EventFinder(document)
        super().__init__(self._none, self._list, row(self.add_button, None), self.finder)
        document.changed.connect(self._refresh)
        self._refresh()

    def show_error(self, error: InputError | None) -> None:
        for form in self.forms:
            form.show_error(error)

    def _refresh(self) -> None:
        looks = self.document.study.looks
        while len(self.forms) > len(looks):
            old = self.forms.pop()
            old.release()
            old.hide()
            old.deleteLater()
        while len(self.forms) < len(looks):
            self.forms.append(LookForm(self.document, len(self.forms) + 1))
            self._list.box.addWidget(self.forms[-1])
            follow_layout(self)
        for form, look in zip(self.forms, looks, strict=True):
            form.show_look(look)
        self._none.setVisible(not looks)
        self._list.setVisible(bool(looks))


def _append(document: Document, look: Look) -> None:
    document.set("looks", (*document.study.looks, look))
