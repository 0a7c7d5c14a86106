"""The right side of the Data tab: the state of the data in a sentence, and the pages behind it."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QTabWidget

from core.data.cells import counted
from ui.data.checks_page import ChecksPage
from ui.data.pages import BiomarkerPage, OverviewPage, PreviewPage
from ui.data.view import View
from ui.forms.fields import ChoiceField
from ui.widgets.messages import Banner
from ui.widgets.panes import Column
from ui.widgets.text import button, row

if TYPE_CHECKING:
    from core.design.design import Design


class DataResults(Column):
    def __init__(self, reload: Callable[[], object]) -> None:
        self.banner, self.pages, self.look_choice = Banner(), QTabWidget(), ChoiceField()
        super().__init__(Column(self.banner, margins=(16, 12, 16, 0)), self.pages)
        self.box.setSpacing(4)
        self.overview, self.biomarker = OverviewPage(), BiomarkerPage()
        self.checks, self.preview = ChecksPage(), PreviewPage()
        for page, title in (
            (self.overview, "Overview"),
            (self.biomarker, "Biomarker"),
            (self.checks, "Checks and rows"),
            (self.preview, "Preview"),
        ):
            self.pages.addTab(page, title)
        self.look_choice.setAccessibleName("Data shown")
        self.look_choice.setMinimumWidth(200)
        corner = row(button("Reload", reload, "link", "Read the files again."), self.look_choice)
        corner.setContentsMargins(0, 0, 16, 0)
        self.pages.setCornerWidget(corner)
        self.view: View | None = None
        # The page that the user last chose comes back once it has something to show again.
        self._wanted = 0
        self.pages.tabBarClicked.connect(self._want)

    def show_view(self, view: View, design: "Design | None") -> None:
        had_data = self.view is not None and self.view.data is not None
        self.view = view
        for page in (self.overview, self.biomarker, self.checks):
            page.show_view(view)
        for index in (0, 1):
            self.pages.setTabEnabled(index, view.data is not None)
        urgent = sum(finding.level != "note" for finding in view.findings)
        self.pages.setTabText(2, f"Checks and rows ({urgent})" if urgent else "Checks and rows")
        if view.data is None:
            self.pages.setCurrentWidget(self.preview if _unfinished(view) else self.checks)
        elif not had_data:
            self.pages.setCurrentIndex(self._wanted)
        self.show_design(design)

    def show_design(self, design: "Design | None") -> None:
        view = self.view
        if view is None:
            return
        self.overview.show_plan(view, design)
        if view.error is not None:
            loaded = (
                "The patients are loaded, but not their samples"
                if view.data
                else "The data cannot be used yet"
            )
            self.banner.say(loaded, view.error.message, "warning" if _unfinished(view) else "bad")
        elif view.data is not None:
            cohort = view.data.cohort
            headline = f"{counted(len(cohort), 'patient')}, {counted(int(cohort.event.sum()), 'event')}"
            if len(cohort.sample_time):
                headline += f", {counted(len(cohort.sample_time), 'sample')}"
            if view.look and view.look.cutoff:
                headline += f" by {view.look.cutoff}"
            warnings = [finding.message for finding in view.findings if finding.level == "warning"]
            more = f" {counted(len(warnings) - 1, 'more warning')} under Checks." if len(warnings) > 1 else ""
            warning = f"\nWarning: {warnings[0]}{more}" if warnings else ""
            self.banner.say(
                headline, (_progress(view, design) + warning).strip(), "warning" if warnings else "neutral"
            )

    def _want(self, index: int) -> None:
        if self.view is not None and self.view.data is not None and index >= 0:
            self._wanted = index


def _unfinished(view: View) -> bool:
    """Whether the mapping is at fault, rather than certain rows of a file."""
    return not view.findings[0].rows


def _progress(view: View, design: "Design | None") -> str:
    if design is None:
        return ""
    looks = view.study.looks
    number = looks.index(view.look) if view.look in looks else len(looks)
    if number == 0:
        name, seen = next(iter(view.events.items()))
        return f"{name} has {counted(seen, 'event')}; the first look is planned at {design.events[0]:,}."
    planned = design.events[min(number, len(design.events) - 1)]
    which = "The final look" if number >= len(design.events) - 1 else f"Look {number + 1}"
    seen_in = ", ".join(f"{count:,} in {name}" for name, count in view.events.items())
    return f"{which} is planned at {planned:,} events in the selected population. So far: {seen_in}."
