"""The patients and the years that the design needs under the scenario."""

from collections.abc import Sequence

from core.design.design import Design
from core.problems import Progress
from core.report.blocks import Block
from core.report.sentences import population_label
from core.study.model import Study
from core.study.populations import NONE
from ui.design.page import BlocksPage
from ui.document import Document
from ui.finished import simulated_part
from ui.forms.fields import ChoiceField
from ui.widgets.text import Label, row

_NO_SCENARIO = (
    "The patients and the years follow from how fast patients enter and how long they live. Describe them in "
    "the Simulation tab first."
)
_Question = tuple[Study, Design, str]  # the last is the population whose course is drawn


class TimelinePage(BlocksPage[_Question]):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.population = ChoiceField()
        self.population.setAccessibleName("Selection in the plot")
        self.population.setMinimumWidth(220)
        self.population.value_edited.connect(self.update_page)
        self.add_controls(row(Label("Selection in the plot", wrap=False), self.population, None))

    def update_page(self) -> None:
        if design := self.document.design.current:
            names = [name for name in design.candidates or design.selection if name != NONE]
            self.population.offer({name: population_label(name) for name in names}, design.subgroups[0])
        super().update_page()

    def mark(self) -> None:
        super().mark()
        self.ask_for_scenario(_NO_SCENARIO)
        self.controls.setVisible(self.results.shows_content)

    def question(self, design: Design) -> _Question | None:
        study, chosen = self.document.study, self.population.value
        if study.scenario is None or chosen not in (design.candidates or design.selection):
            return None
        return simulated_part(study), design, chosen

    @staticmethod
    def work(question: _Question, progress: Progress) -> Sequence[Block]:
        from core.report.design.overview import timeline_blocks
        from core.workflow.timeline import timeline_of

        study, design, population = question
        return timeline_blocks(timeline_of(study, design), population)
