"""The search for the selection probability with the fewest expected events."""

from dataclasses import replace

from core.design.design import Design
from core.problems import Progress
from core.report.figure import Figure
from core.report.numbers import fixed
from core.study.model import DesignInputs
from ui.design.page import DesignPage
from ui.document import Document
from ui.forms.fields import number_field
from ui.plots.widget import Plot
from ui.widgets.text import Label, button, restyle, row

_TARGET = "Overall chance of success"
_INVITATION = (
    "At each selection probability, the power is set so that the overall chance of success is the one above. "
    "The search finds the one that needs the fewest events on average."
)

_Shown = tuple[DesignInputs, str, Figure]


class SearchPage(DesignPage[tuple[DesignInputs, Design, float], _Shown]):
    automatic = False
    needs_exact = True

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._best: DesignInputs | None = None
        self.target, self.problem = number_field(optional=True), Label(role="error")
        self.target.setAccessibleName(_TARGET)
        self.target.setFixedWidth(140)
        self.target.value_edited.connect(self.update_page)
        self.target.problem_changed.connect(self.update_page)
        self.target.returnPressed.connect(self.run)
        self.search_button = button("Search", self.run, "primary")
        self.use_button = button("Use this design", self.use, tip="Set ψ and the power, and free the events.")
        self.add_controls(
            row(Label(_TARGET, wrap=False), self.target, self.search_button, None, self.use_button)
        )
        self.add_controls(self.problem)
        self.sentence, self.plot = Label(role="strong"), Plot()
        self.page.add(self.sentence)
        self.page.add(self.plot, 1)

    def use(self) -> None:
        if self._best is not None and self.current:
            self.document.set("design", self._best)
            self.document.status.emit("The design now has the ψ and the power that the search found.")
            self.answer.forget()
            self.mark()

    def invite(self) -> None:
        self.results.show_empty("Which ψ costs least?", _INVITATION)

    def mark(self) -> None:
        super().mark()
        design = self.document.design.current
        self.target.setPlaceholderText(f"{fixed(design.overall_power, 3)} (current)" if design else "")
        self.problem.say(self.target.problem)
        restyle(self.target, "invalid", bool(self.target.problem))
        self.search_button.setEnabled(design is not None and not self.target.problem)
        self.use_button.setEnabled(self.current)

    def question(self, design: Design) -> tuple[DesignInputs, Design, float] | None:
        if self.target.problem:
            return None
        target = design.overall_power if self.target.value is None else self.target.value
        return self.document.study.design, design, target

    @staticmethod
    def work(question: tuple[DesignInputs, Design, float], progress: Progress) -> _Shown:
        from core.design.threshold.alternatives import search_selection_probability
        from core.report.design.side_by_side import search_figure, search_sentence

        search = search_selection_probability(*question, progress)
        return search.best.inputs, search_sentence(search, question[1]), search_figure(search)

    def present(self, answer: _Shown) -> None:
        best, sentence, figure = answer
        probability, power = round(best.selection_probability, 4), round(best.power, 5)
        self._best = replace(best, selection_probability=probability, power=power)
        self.sentence.setText(sentence)
        self.plot.set_figure(figure)
