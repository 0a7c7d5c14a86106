"""The right side of the Data tab: the state of the data in a sentence, and the pages behind it."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QTabWidget

from core.data.account import Role
from core.data.cohort import Cohort
from core.data.survey import Survey
from core.report.data.look_contents import View
from core.study.model import Look, Study
from core.words import counted
from ui.data.checks_page import ChecksPage
from ui.data.pages import BiomarkerPage, OverviewPage, PreviewPage
from ui.document import Document
from ui.forms.fields import ChoiceField
from ui.widgets.deferred import Deferred
from ui.widgets.messages import Banner
from ui.widgets.panes import Column
from ui.widgets.text import button, row

if TYPE_CHECKING:
    from core.design.design import Design

_PAGES = {"overview": "Overview", "biomarker": "Biomarker", "checks": "Checks and rows", "preview": "Preview"}
_CHECKS, _PREVIEW = 2, 3


class DataResults(Column):
    def __init__(self, document: Document, reload: Callable[[], object]) -> None:
        self.banner, self.pages, self.look_choice = Banner(), QTabWidget(), ChoiceField()
        super().__init__(Column(self.banner, margins=(16, 12, 16, 0)), self.pages)
        self.box.setSpacing(4)
        self._design = document.design
        self.view: View | None = None
        self._survey = Survey()
        self._previewed: Role | None = None
        self._look_count: int | None = None
        self._pages: list[Deferred[Any]] = [
            Deferred(OverviewPage, self._fill_overview),
            Deferred(BiomarkerPage, self._fill),
            Deferred(ChecksPage, self._fill),
            Deferred(PreviewPage, self._fill_preview),
        ]
        for page, title in zip(self._pages, _PAGES.values(), strict=True):
            self.pages.addTab(page, title)
        self.look_choice.setAccessibleName("Data shown")
        self.look_choice.setMinimumWidth(200)
        corner = row(button("Reload", reload, "link", "Read the files again."), self.look_choice)
        corner.setContentsMargins(0, 0, 16, 0)
        self.pages.setCornerWidget(corner)
        # The page that the user last chose comes back once it has something to show again.
        self._wanted = 0
        self._design.changed.connect(self._pages[0].outdate)
        self._design.changed.connect(self._announce)

    def page(self, name: str) -> Any:
        """Bring a page to the front, and give it."""
        self.pages.setCurrentIndex(list(_PAGES).index(name))
        return self._pages[list(_PAGES).index(name)].content

    def forget(self) -> None:
        self.view = self._look_count = None
        self._wanted = 0

    def chosen_look(self, study: Study) -> Look | None:
        """Offer the looks that have data, and give the one to show: the last, until the user picks another."""
        looks = {
            number: f"Look {number}" + (f", cut at {look.cutoff}" if look.cutoff else "")
            for number, look in enumerate(study.looks, 1)
            if not look.summary
        }
        chosen = self.look_choice.value
        if self._look_count != len(study.looks) or chosen not in (0, *looks):
            chosen = max(looks, default=0)
        self._look_count = len(study.looks)
        self.look_choice.set_value(None)
        self.look_choice.set_choices({0: "All data, as they stand", **looks})
        self.look_choice.set_value(chosen)
        self.look_choice.setVisible(bool(looks))
        return study.looks[chosen - 1] if chosen else None

    def show_survey(self, survey: Survey) -> None:
        self._survey = survey
        self._pages[_PREVIEW].outdate()

    def preview_table(self, role: Role) -> None:
        self._previewed = role
        self._pages[_PREVIEW].outdate()

    def show_view(self, view: View | None) -> None:
        had_data = self.view is not None and self.view.data is not None
        if had_data:
            self._wanted = self.pages.currentIndex()
        self.view = view
        if view is None:
            return
        if view.data is None:
            self.pages.setCurrentIndex(_PREVIEW if _unfinished(view) and self._survey.previews else _CHECKS)
        for index in range(_CHECKS):
            self.pages.setTabEnabled(index, view.data is not None)
        for page in self._pages[:_PREVIEW]:
            page.outdate()
        if view.data is not None and not had_data:
            self.pages.setCurrentIndex(self._wanted)
        urgent = sum(finding.level != "note" for finding in view.findings)
        self.pages.setTabText(_CHECKS, _PAGES["checks"] + (f" ({urgent})" if urgent else ""))
        self._announce()

    def _fill(self, page: BiomarkerPage | ChecksPage) -> None:
        if self.view is not None:
            page.show_view(self.view)

    def _fill_overview(self, page: OverviewPage) -> None:
        if self.view is not None:
            page.show_view(self.view, self._design.current)

    def _fill_preview(self, page: PreviewPage) -> None:
        page.show_survey(self._survey, self._previewed)
        self._previewed = None

    def _announce(self) -> None:
        view = self.view
        if view is not None and view.error is not None:
            state = (
                "The patients are loaded, but not their samples"
                if view.data
                else "The data cannot be used yet"
            )
            self.banner.say(state, view.error.message, "warning" if _unfinished(view) else "bad")
        elif view is not None and view.data is not None:
            warnings = [finding.message for finding in view.findings if finding.level == "warning"]
            more = f" {counted(len(warnings) - 1, 'more warning')} under Checks." if len(warnings) > 1 else ""
            lines = [_progress(view, self._design.current)]
            lines += [finding.message for finding in view.findings if finding.code == "stored-copy"]
            lines += [f"Warning: {warning}{more}" for warning in warnings[:1]]
            detail = "\n".join(filter(None, lines))
            self.banner.say(
                _totals(view.data.cohort, view.look), detail, "warning" if warnings else "neutral"
            )


def _totals(cohort: Cohort, look: Look | None) -> str:
    totals = f"{counted(len(cohort), 'patient')}, {counted(int(cohort.event.sum()), 'event')}"
    if len(cohort.sample_time):
        totals += f", {counted(len(cohort.sample_time), 'sample')}"
    return f"{totals} by {look.cutoff}" if look and look.cutoff else totals


def _unfinished(view: View) -> bool:
    """Whether the mapping is at fault, rather than certain rows of a file."""
    return not view.findings[0].rows


def _progress(view: View, design: "Design | None") -> str:
    if design is None:
        return ""
    number = min(view.look_number, len(design.events))
    if number == 1:
        name, seen = next(iter(view.events.items()))
        return f"{name} has {counted(seen, 'event')}; the first look is planned at {design.events[0]:,}."
    planned = design.events[number - 1]
    which = "The final look" if number == len(design.events) else f"Look {number}"
    seen_in = ", ".join(f"{count:,} in {name}" for name, count in view.events.items())
    return f"{which} is planned at {planned:,} events in the selected population. So far: {seen_in}."
