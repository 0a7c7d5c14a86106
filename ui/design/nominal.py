"""Finding by simulation the nominal α that holds the real one."""

from dataclasses import replace
from functools import partial

from core.problems import Notice, Progress
from core.study.model import Study
from core.study.plan import keys_not_read
from ui.design.page import DesignPage
from ui.design.set_aside import with_defaults
from ui.document import Document
from ui.finished import simulated_part
from ui.widgets.messages import Notices
from ui.widgets.text import Label, button, row
from ui.workers import giving_way

KEY = "design.nominal_alpha"
_WHY = (
    "With few events in one arm, as under unequal allocation, the test rejects more often than its boundaries "
    "allow for. Simulating the scenario at the design's allocation, with no effect of treatment, finds the α to "
    "spend, so that the real error rate is the planned one."
)
_Found = tuple[float | None, str, tuple[Notice, ...]]


class NominalPage(DesignPage[Study, _Found]):
    automatic = False

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.answer.worker.errand = "The search for the nominal α"
        self.run_button = button("Find it again", self.run)
        self.use_button = button("Use this nominal α", self.use, "primary", "Write it into the design.")
        self._state = Label(role="muted", wrap=False)
        self.add_controls(row(self.run_button, self.use_button, self._state, None))
        self.sentence, self.notices = Label(role="strong"), Notices()
        for widget in (self.sentence, self.notices, Label(_WHY, "muted")):
            self.page.add(widget)

    def use(self) -> None:
        if found := self.answer.current:
            # With nothing to lower, α itself is written, which tells the plan that it was checked.
            self.document.set(KEY, found[0] or self.document.study.design.alpha)

    def invite(self) -> None:
        self.results.show_empty("Does the design hold its α?", _WHY, "Find the nominal α", self.run)

    def mark(self) -> None:
        super().mark()
        found, design = self.answer.current, self.document.study.design
        used = found is not None and design.nominal_alpha == (found[0] or design.alpha)
        self.run_button.setEnabled(found is None and not self.answer.busy and self.question_now() is not None)
        self.use_button.setEnabled(found is not None and not used)
        self._state.setText("The design uses this value." * used)
        self.ask_for_scenario(f"{_WHY} Describe the patients in the Simulation tab first.")
        self.controls.setVisible(self.results.shows_content)

    def question_now(self) -> Study | None:
        study = self.document.study
        if study.scenario is None or self.document.unreadable or KEY in keys_not_read(study.design.kind):
            return None
        settings = replace(Study().simulation, seed=study.simulation.seed)
        # The α must hold at the plan's allocation, whatever share the scenario names.
        study = with_defaults(study, KEY, "scenario.experimental_share")
        return replace(simulated_part(study), simulation=settings)

    @staticmethod
    def work(question: Study, progress: Progress) -> _Found:
        from core.report.simulation.sentences import nominal_sentence
        from core.workflow.nominal_alpha import find_nominal_alpha

        found = giving_way(partial(find_nominal_alpha, question))(progress)
        return found.nominal_alpha, nominal_sentence(found), found.notices

    def present(self, answer: _Found) -> None:
        _, sentence, notices = answer
        self.sentence.setText(sentence)
        self.notices.set_notices(notices)
