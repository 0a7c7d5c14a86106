"""The inputs of one look: where its estimates come from, and whether it is final or an over-run."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from core.problems import InputError
from core.study.kinds import KINDS
from core.study.methods import METHOD_NAMES, Method
from core.study.model import Look, Study, Summary
from ui.document import Document
from ui.editing import value_at, with_value
from ui.forms.fields import ChoiceField, date_field
from ui.forms.form import Form
from ui.interim.committee import CommitteeRows
from ui.interim.summaries import SummaryRows
from ui.widgets.text import Label, button, row

_SOURCES = {"data": "Patient data", "summary": "Typed summaries"}


class LookForm(Form):
    def __init__(
        self, document: Document, number: int, names: Sequence[str], plan: tuple[Method, Method | None]
    ) -> None:
        """`plan` is the planned method and its fallback."""
        super().__init__(document, label_width=108)
        self.look_number, self._key = number, f"looks.{number}"
        self._followed: Sequence[str] = document.study.design.subgroups
        self._fallback = plan[1]
        self._set_aside = Look()  # what the other source held, in case the user switches back
        key = self._key
        self.heading = Label(f"Look {number}", "heading", wrap=False)
        self.remove_button = button("Remove", lambda: document.set(key, None), "link")
        self.add(key, "", row(self.heading, None, self.remove_button))
        self.source = self.field(
            f"{key}.source",
            "From",
            ChoiceField(_SOURCES),
            "Fit the patient data of the Data tab, or type in estimates from another program.",
            get=lambda study: "summary" if value_at(study, f"{key}.summary") else "data",
            put=self._with_source,
        )
        tip = "Later entries and samples are left out, and later events are censored. The day itself counts."
        self.cutoff = self.field(f"{key}.cutoff", "Data cutoff", date_field(), tip)
        self.cutoff.setPlaceholderText("YYYY-MM-DD, or none")
        methods: dict[str, str] = {"": "As the plan has it"}
        if self._fallback:
            methods[self._fallback] = f"Fallback: {METHOD_NAMES[self._fallback]}"
        self.method = self.field(
            f"{key}.method",
            "Method",
            ChoiceField(methods),
            "The method behind the typed estimates. Once a look has used the fallback, all later ones do.",
            get=lambda study: value_at(study, f"{key}.method") or "",
            put=lambda study, method: with_value(study, f"{key}.method", method or None),
        )
        self.summaries = SummaryRows(self, number, names, plan[0])
        self.committee = CommitteeRows(self, document.study.design.subgroups) if number == 1 else None
        self.final = self.check(
            f"{key}.final",
            "Final: end the trial at this look",
            "Spends all the α that is left, however few the events. No look can follow.",
        )
        self.overrun = self.check(
            f"{key}.overrun",
            "Over-run: events reported after the stop",
            "Repeats the stopping look with these data, as a supplement. The decision stands.",
        )
        for fields in self.summaries.fields.values():
            fields["estimate"].problem_changed.connect(
                lambda: self.summaries.show(self._look, self._followed)
            )

    @property
    def _look(self) -> Look:
        return value_at(self.document.study, self._key) or Look()

    def show_look(self, followed: Sequence[str], by_rule: Sequence[str]) -> None:
        """`by_rule` are the subgroups that the guided design's rule keeps, once that is known."""
        study, key = self.document.study, self._key
        look = self._look
        typed, last = bool(look.summary), self.look_number >= len(study.looks)
        self._followed = followed
        # A recorded look can still be edited, which explores it and changes nothing in the record.
        recorded = self.look_number <= len(self.document.record.base.looks)
        marks = [word for word, holds in (("over-run", look.overrun), ("recorded", recorded)) if holds]
        self.heading.setText(f"Look {self.look_number}" + (f": {', '.join(marks)}" if marks else ""))
        self.remove_button.setVisible(self.look_number == len(study.looks) and not recorded)
        self.set_visible(f"{key}.cutoff", not typed or look.cutoff is not None)
        self.set_visible(f"{key}.method", look.method is not None or (typed and self._fallback is not None))
        self.set_visible(f"{key}.overrun", self.look_number > 1 or look.overrun)
        self.set_visible(f"{key}.final", look.final or not look.overrun)
        self.summaries.show(look, followed)
        if self.committee:
            self.committee.show(look, KINDS[study.design.kind].free_selection, by_rule)
        files = [Path(name).name for name in dict.fromkeys((look.patients, look.samples)) if name]
        hint = f"Its own files: {', '.join(files)}" if files else ""
        if not (typed or last or recorded or look.cutoff or files):
            hint = "With no cutoff and no files of its own, this look changes whenever the data do."
        self.set_hint(f"{key}.source" if typed else f"{key}.cutoff", hint)

    def show_error(self, error: InputError | None) -> bool:
        mine = error if error and f"{error.key}.".startswith(f"{self._key}.") else None
        shown = super().show_error(mine)
        self.summaries.mark(mine)
        return shown

    def _with_source(self, study: Study, source: str) -> Study:
        look, old = value_at(study, self._key) or Look(), self._set_aside
        self._set_aside = look
        marks = Look(final=look.final, overrun=look.overrun, keep=look.keep, reason=look.reason)
        if source == "summary":
            summary = old.summary or dict.fromkeys(self._followed, Summary())
            return with_value(study, self._key, replace(marks, summary=summary, method=old.method))
        return with_value(
            study, self._key, replace(marks, cutoff=old.cutoff, patients=old.patients, samples=old.samples)
        )
