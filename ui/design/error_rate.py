"""The family-wise error over the plane of two subgroups' effects."""

from itertools import combinations

from core.design.design import Design
from core.problems import Notice, Progress
from core.report.figure import Figure
from ui.design.page import DesignPage
from ui.document import Document
from ui.forms.fields import ChoiceField
from ui.plots.widget import Plot
from ui.widgets.messages import Notices
from ui.widgets.text import Label, row

_Shown = tuple[str, bool, Figure]


class ErrorPage(DesignPage[tuple[Design, tuple[int, int]], _Shown]):
    needs_exact = True

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.pair = ChoiceField()
        self.pair.setAccessibleName("Subgroups on the axes")
        self.pair.setMinimumWidth(280)
        self.pair.value_edited.connect(self.update_page)
        self.add_controls(row(Label("Subgroups on the axes", wrap=False), self.pair, None))
        self.sentence, self.notices, self.plot = Label(role="strong"), Notices(), Plot(320)
        self.page.add(self.sentence)
        self.page.add(self.notices)
        self.page.add(self.plot, 1)

    def update_page(self) -> None:
        if design := self.document.design.current:
            names = design.subgroups
            pairs = {(i, j): f"{names[i]} and {names[j]}" for i, j in combinations(range(len(names)), 2)}
            self.pair.offer(pairs, (0, 1))
            self.controls.setVisible(len(pairs) > 1)
        super().update_page()

    def question(self, design: Design) -> tuple[Design, tuple[int, int]] | None:
        return design, self.pair.value or (0, 1)

    @staticmethod
    def work(question: tuple[Design, tuple[int, int]], progress: Progress) -> _Shown:
        design, pair = question

        from core.design.threshold.characteristics import error_plane
        from core.report.design.figures import error_figure
        from core.report.design.outcomes import error_sentence

        plane = error_plane(design, pair, progress=progress)
        return *error_sentence(design, plane), error_figure(design, plane)

    def present(self, answer: _Shown) -> None:
        sentence, exceeds, figure = answer
        self.sentence.say("" if exceeds else sentence)
        self.notices.set_notices([Notice("error-above-alpha", sentence, prominent=True)] if exceeds else [])
        self.plot.set_figure(figure)
