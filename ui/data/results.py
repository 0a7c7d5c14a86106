"""The right side of the Data tab: the state of the data in a sentence, and the pages behind it."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QSizePolicy, QTabWidget

from core.data.account import Role
from core.data.remedy import Remedy
from core.data.survey import Survey
from core.report.data.look_contents import View
from core.report.data.status import BLIND, look_label, status_of
from core.study.model import Look, Study
from ui.controls import problem_text
from ui.data.checks_page import ChecksPage
from ui.data.pages import BiomarkerPage, ChangesPage, OverviewPage, PreviewPage
from ui.data.remedies import Remedies
from ui.document import Document
from ui.forms.fields import ChoiceField
from ui.widgets.deferred import Deferred
from ui.widgets.messages import Banner
from ui.widgets.panes import Column
from ui.widgets.text import Label, button, row

_PAGES = {
    "overview": "Overview",
    "biomarker": "Biomarker",
    "checks": "Checks and rows",
    "changes": "Changes",
    "preview": "Preview",
}
_CHECKS, _CHANGES, _PREVIEW = 2, 3, 4


class DataResults(Column):
    def __init__(
        self, document: Document, reload: Callable[[], object], unblind: Callable[[], object]
    ) -> None:
        self.banner, self.pages, self.look_choice = Banner(), QTabWidget(), ChoiceField()
        self.remedies, self.unblind_button = Remedies(), button("Show by arm", unblind)
        self._blind_row = row(Label(BLIND, "muted"), self.unblind_button)
        self.unblind_button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        super().__init__(
            Column(self.banner, self.remedies, self._blind_row, margins=(16, 12, 16, 0)), self.pages
        )
        self.remedies.chosen.connect(self._apply)
        self._document, self._beside = document, False
        self.box.setSpacing(4)
        self._design = document.design
        self.view: View | None = None
        self._survey = Survey()
        self._previewed: Role | None = None
        self._look_count: int | None = None
        self._pages: list[Deferred[Any]] = [
            Deferred(OverviewPage, self._fill_overview),
            Deferred(BiomarkerPage, self._fill),
            Deferred(self._checks_page, self._fill),
            Deferred(ChangesPage, self._fill),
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
        self.pages.currentChanged.connect(self._announce)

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
            number: look_label(number, look) for number, look in enumerate(study.looks, 1) if not look.summary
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
        if self.view is not None and self.view.data is not None:
            self._wanted = self.pages.currentIndex()
        self.view = view
        if view is None:
            return
        loaded = view.data is not None
        enabled = (loaded, loaded and not view.blind, True, not view.blind, not view.blind)
        for index, page in enumerate(self._pages):
            self.pages.setTabEnabled(index, enabled[index])
            if index != _PREVIEW:
                page.outdate()
        self.pages.setTabVisible(_CHANGES, view.continuity is not None)
        if not loaded:
            mapping = view.unfinished and self._survey.previews and not view.blind
            self.pages.setCurrentIndex(_PREVIEW if mapping else _CHECKS)
        else:
            offered = enabled[self._wanted] and self.pages.isTabVisible(self._wanted)
            self.pages.setCurrentIndex(self._wanted if offered else 0)
        urgent = sum(finding.level != "note" for finding in view.findings)
        self.pages.setTabText(_CHECKS, _PAGES["checks"] + (f" ({urgent})" if urgent else ""))
        self._blind_row.setVisible(view.blind)
        self._announce()

    def set_beside_field(self, beside: bool) -> None:
        """Whether the error stands among the inputs that are in sight."""
        self._beside = beside
        self._announce()

    def _checks_page(self) -> ChecksPage:
        page = ChecksPage()
        page.remedy_chosen.connect(self._apply)
        return page

    def _apply(self, remedy: Remedy) -> None:
        # A remedy holds whole lists and tables, so it must not be laid over a mapping that has changed since.
        study = self._document.study
        if self.view is not None and getattr(self.view.study, remedy.table) == getattr(study, remedy.table):
            self._document.edit(remedy.applied(study))

    def _fill(self, page: BiomarkerPage | ChecksPage | ChangesPage) -> None:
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
        if view is None:
            return
        status, page = status_of(view, self._design.current), self.pages.currentIndex()
        # A message appears once: the page in front may hold it already.
        compared = (
            [one.code for one in view.continuity.notices] if view.continuity and page == _CHANGES else []
        )
        first = None if page == _CHECKS or (status.first and status.first.code in compared) else status.first
        said = ""
        if first is not None:
            message = problem_text(view.error, self._beside) if view.error else f"Warning: {first.message}"
            said = f"{message} {status.further}".strip()
        detail = "\n".join(filter(None, (status.detail, said)))
        self.banner.say(status.headline, detail, status.tone, first.key if first else None)
        self.remedies.offer(view.remedies_of(first) if first else ())
