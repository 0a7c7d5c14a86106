"""The Design tab: the inputs, the answer in a sentence, and pages of detail."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QWidget

from core.design.design import Design
from core.report.numbers import plain, rounded
from core.study.kinds import KINDS
from core.study.methods import TRAITS
from core.study.plan import keys_not_read, plain_events_per_information, unused_keys
from ui.controls import problem_text
from ui.design import nominal
from ui.design.calibration import CalibrationPage
from ui.design.effects import EffectsPage
from ui.design.error_rate import ErrorPage
from ui.design.event_rows import M
from ui.design.inputs import DesignForm
from ui.design.nominal import NominalPage
from ui.design.overview import OverviewPage
from ui.design.pinned import ComparePage
from ui.design.search import SearchPage
from ui.design.set_aside import with_defaults
from ui.design.timeline import TimelinePage
from ui.document import Document
from ui.widgets.lazy_tabs import LazyTabs
from ui.widgets.messages import Banner, Notices, ProgressRow, Remedy
from ui.widgets.panes import Column, Page, split
from ui.widgets.text import button, row
from ui.workers import Worker


class DesignTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.form = DesignForm(document, self.calibrate)
        self.banner, self.notices = Banner(), Notices()
        self._retry = row(button("Calculate", document.design.refresh, "primary"), None)
        pages: dict[str, tuple[str, Callable[[Document], QWidget]]] = {
            "overview": ("Overview", OverviewPage),
            "timeline": ("Patients and years", TimelinePage),
            "effects": ("True effects", EffectsPage),
            "error": ("Error rate", ErrorPage),
            "compare": ("Compare", partial(ComparePage, set_aside=self.form.set_aside)),
            "search": ("Search ψ", SearchPage),
            "calibration": ("Calibration", CalibrationPage),
            "nominal": ("Nominal α", NominalPage),
        }
        titles = {name: title for name, (title, _) in pages.items()}
        self.pages = LazyTabs(titles, lambda name: pages[name][1](document))
        progress = ProgressRow(document.design.worker)
        answer = Column(self.banner, self.notices, progress, self._retry, margins=(16, 12, 16, 0))
        answer.box.setSpacing(6)
        results = Column(answer)
        results.box.setSpacing(6)
        results.box.addWidget(self.pages, 1)
        results.setProperty("role", "results")
        results.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.inputs = Page(self.form, role="inputs")
        split(self, self.inputs, results)
        self._words: tuple[Design, str, str] | None = None
        self._worder = Worker(self)
        self._worder.succeeded.connect(self._take_words)
        # Half-typed numbers are often wrong for a moment, which is no reason to flash a message.
        self._pause = QTimer(self, singleShot=True, interval=350)
        self._pause.timeout.connect(self._show_no_answer)
        document.design.changed.connect(self._update)
        document.opened.connect(self._start_afresh)
        document.changed.connect(self._offer_pages)
        self._offer_pages()
        self.show_page("overview")
        document.design.follow()
        self._show_no_answer()
        self._update()

    def show_page(self, name: str) -> Any:
        return self.pages.show_page(name)

    def calibrate(self) -> None:
        self.show_page("calibration").run()

    def _start_afresh(self) -> None:
        self.inputs.verticalScrollBar().setValue(0)
        self.show_page("overview")
        self._show_no_answer()

    def _offer_pages(self) -> None:
        kind = self.document.study.design.kind
        for name in ("effects", "error", "search"):
            self.pages.set_offered(name, KINDS[kind].exact)
        self.pages.set_offered("calibration", KINDS[kind].calibrates)
        self.pages.set_offered("nominal", nominal.KEY not in keys_not_read(kind))

    def _remedies(self, design: Design) -> dict[str, Remedy]:
        """By the code of the notice that each mends."""
        document, m = self.document, rounded(plain_events_per_information(design.allocation_ratio), 4)
        own_m: Remedy = ("Calibrate m…", self.calibrate)
        if not TRAITS[design.method].at_given_level:
            own_m = (f"Use m = {plain(m)}", lambda: document.set(M, m if design.traits.calibrates else None))
        return {
            "m-not-of-method": own_m,
            "unequal-allocation": ("Find the nominal α…", lambda: self.show_page("nominal").run()),
            "key-not-used": (
                "Clear",
                lambda: document.edit(with_defaults(document.study, *unused_keys(document.study))),
            ),
        }

    def _update(self) -> None:
        design = self.document.design.current
        self.form.show_derived(design)
        if self.document.design.error is None:
            self.form.show_error(None)
        if design is not None and self._words is not None and self._words[0] == design:
            self._pause.stop()
            self._retry.hide()
            self.banner.say(*self._words[1:])
            self.notices.set_notices(design.notices, self._remedies(design))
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
            self.banner.say(
                "These inputs give no design.", problem_text(error, beside_field), "warning", error.key
            )
        elif idle:
            self.banner.say("The calculation was cancelled.", "", "quiet")
        else:
            self.banner.say("Solving the design…", " ", "quiet")
        self._retry.setVisible(idle)
        self.notices.set_notices(())


def _words(design: Design) -> tuple[Design, str, str]:
    from core.report.design.sentences import design_detail, design_headline

    return design, design_headline(design), design_detail(design)
