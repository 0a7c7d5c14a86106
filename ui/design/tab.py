"""The Design tab: the inputs, the answer in a sentence, and pages of detail."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from core.design.design import Design
from ui.design.calibration import CalibrationPage
from ui.design.effects import EffectsPage
from ui.design.error_rate import ErrorPage
from ui.design.inputs import DesignForm
from ui.design.overview import OverviewPage
from ui.design.pinned import ComparePage
from ui.design.search import SearchPage
from ui.document import Document
from ui.widgets.lazy_tabs import LazyTabs
from ui.widgets.messages import Banner, Notices, ProgressRow
from ui.widgets.panes import Column, split
from ui.widgets.text import button, row
from ui.workers import Worker

_PAGES: dict[str, tuple[str, Callable[[Document], QWidget]]] = {
    "overview": ("Overview", OverviewPage),
    "effects": ("True effects", EffectsPage),
    "error": ("Error rate", ErrorPage),
    "compare": ("Compare", ComparePage),
    "search": ("Search ψ", SearchPage),
    "calibration": ("Calibration", CalibrationPage),
}


class DesignTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.form = DesignForm(document, self.calibrate)
        self.banner, self.notices = Banner(), Notices()
        self._retry = row(button("Calculate", document.design.refresh, "primary"), None)
        titles = {name: title for name, (title, _) in _PAGES.items()}
        self.pages = LazyTabs(titles, lambda name: _PAGES[name][1](document))
        progress = ProgressRow(document.design.worker)
        answer = Column(self.banner, self.notices, progress, self._retry, margins=(16, 12, 16, 0))
        answer.box.setSpacing(6)
        results = Column(answer)
        results.box.setSpacing(6)
        results.box.addWidget(self.pages, 1)
        results.setProperty("role", "results")
        results.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        split(self, self.form, results)
        self._words: tuple[Design, str, str] | None = None
        self._worder = Worker(self)
        self._worder.succeeded.connect(self._take_words)
        # Half-typed numbers are often wrong for a moment, which is no reason to flash a message.
        self._pause = QTimer(self, singleShot=True, interval=350)
        self._pause.timeout.connect(self._show_no_answer)
        document.design.changed.connect(self._update)
        document.opened.connect(self._show_no_answer)
        self.show_page("overview")
        document.design.follow()
        self._show_no_answer()
        self._update()

    def show_page(self, name: str) -> Any:
        return self.pages.show_page(name)

    def calibrate(self) -> None:
        self.show_page("calibration").run()

    def _update(self) -> None:
        design = self.document.design.current
        self.form.show_derived(design)
        if self.document.design.error is None:
            self.form.show_error(None)
        if design is not None and self._words is not None and self._words[0] == design:
            self._pause.stop()
            self._retry.hide()
            self.banner.say(*self._words[1:])
            self.notices.set_notices(design.notices)
            return
        if design is not None:
            self._worder.start(lambda _: _words(design))
        if not self._pause.isActive():
            self._pause.start()

    def _take_words(self, words: tuple[Design, str, str]) -> None:
        self._words = words
        self._update()

    def _show_no_answer(self) -> None:
        live, unreadable = self.document.design, list(self.document.unreadable.values())
        error = live.error if live.stale else None
        beside_field = self.form.show_error(error)
        idle = live.stale and not (unreadable or error or live.busy)
        if unreadable:
            self.banner.say(
                "An input cannot be read.", f"Correct “{unreadable[0]}” to see the design.", "warning"
            )
        elif error:
            elsewhere = not beside_field and (error.key or "").startswith("scenario")
            where = " The scenario is in the Simulation tab." if elsewhere else ""
            self.banner.say("These inputs give no design.", error.message + where, "warning")
        elif idle:
            self.banner.say("The calculation was cancelled.", "", "quiet")
        else:
            self.banner.say("Solving the design…", " ", "quiet")
        self._retry.setVisible(idle)
        self.notices.set_notices(())


def _words(design: Design) -> tuple[Design, str, str]:
    from core.report.design.sentences import design_detail, design_headline

    return design, design_headline(design), design_detail(design)
