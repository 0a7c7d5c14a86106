"""The left column: a form for each look, and the button that adds the next."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal

from core.problems import InputError
from core.study.methods import Method
from core.study.model import Look, Study, Summary
from core.study.plan import fallback_of
from ui.document import Document
from ui.forms.tab_order import follow_layout
from ui.interim.look_form import LookForm
from ui.widgets.panes import Column
from ui.widgets.text import Label, button, row

if TYPE_CHECKING:
    from core.monitoring.look import LookResult


class Looks(Column):
    added = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.forms: list[LookForm] = []
        self._shape: object = None
        self._taken: tuple[LookResult, ...] = ()
        self._current = False
        self._error: InputError | None = None
        self.add_button = button("", self.add_look)
        self.advice = Label(role="hint")
        self.box.setSpacing(14)
        foot = Column(row(self.add_button, None), self.advice)
        foot.box.setSpacing(5)
        self.box.addWidget(foot)
        # Building every form with the tab would hold up the window, so all but the first wait a moment.
        self._starting = QTimer(self, singleShot=True, interval=10)
        self._starting.timeout.connect(self._update)
        self._starting.start()
        document.opened.connect(self._forget)
        document.changed.connect(self._update)
        document.record_changed.connect(self._update)
        self._update()

    def add_look(self) -> None:
        """Of the same kind as the last. After a binding stop it can only be an over-run."""
        self._starting.stop()
        study = self.document.study
        looks = study.looks or (Look(),)
        summary = dict.fromkeys(self._followed(len(looks) + 1), Summary()) if looks[-1].summary else {}
        look = Look(summary=summary, overrun=self._stopped())
        self.document.edit(replace(study, looks=(*looks, look)))
        form = self.forms[-1]
        (form.summaries.fields[next(iter(summary))]["estimate"] if summary else form.cutoff).setFocus()
        self.added.emit()

    def set_results(self, taken: "tuple[LookResult, ...] | None", whole: bool) -> None:
        """`taken` are the looks decided, or None while that is not known; `whole` if they are all."""
        self._taken = self._taken if taken is None else taken
        self._current = taken is not None and whole
        self._update()

    def show_error(self, error: InputError | None) -> bool:
        self._error = error
        shown = [form.show_error(error) for form in self.forms]
        return any(shown)

    def _followed(self, number: int) -> tuple[str, ...]:
        subgroups = self.document.study.design.subgroups
        kept = self._taken[0].kept if number > 1 and self._taken else ()
        return tuple(name for name in subgroups if name in kept) or subgroups

    def _stopped(self) -> bool:
        looks = self.document.study.looks
        return bool(looks and looks[-1].overrun) or bool(self._taken and not self._taken[-1].may_go_on)

    def _forget(self) -> None:
        self._shape, self._taken, self._current = None, (), False

    def _update(self) -> None:
        study = self.document.study
        strays = [name for look in study.looks for name in look.summary if name not in study.design.subgroups]
        names = tuple(dict.fromkeys([*study.design.subgroups, *strays]))
        shape, count = (names, (study.analysis.method, _fallback(study))), max(len(study.looks), 1)
        while len(self.forms) > (count if shape == self._shape else 0):
            form = self.forms.pop()
            form.release()
            self.box.removeWidget(form)
            form.hide()
            form.deleteLater()
        self._shape = shape
        missing = (1 if self._starting.isActive() else count) - len(self.forms)
        for _ in range(missing):
            self.forms.append(LookForm(self.document, len(self.forms) + 1, *shape))
            self.box.insertWidget(len(self.forms) - 1, self.forms[-1])
        if missing > 0:
            follow_layout(self)
            self.show_error(self._error)
        choice = self._taken[0].guided_selection if self._taken else None
        for form in self.forms:
            form.show_look(self._followed(form.look_number), choice.by_rule if choice else ())
        self._offer(count + 1)

    def _offer(self, number: int) -> None:
        text, advice = f"Add look {number}", ""
        if self._current and self._stopped():
            text = "Add over-running data"
            advice = "The trial has stopped. Events reported since then get a supplementary analysis."
        elif self._current and self._taken[-1].decision == "futility":
            text = f"Go on past the bound to look {number}"
            advice = "The futility bound does not bind. Every later result says that it was passed."
        self.add_button.setText(text)
        self.add_button.setEnabled(self._current)
        self.advice.say(advice)


def _fallback(study: Study) -> Method | None:
    try:
        return fallback_of(study.analysis)
    except InputError:  # the analysis reports it
        return None
