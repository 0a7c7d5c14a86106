"""The right side: the decision, which stays in sight, above the pages of detail."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from core.words import counted
from ui.blocks import BlockColumn
from ui.editor import Editor
from ui.forms.fields import ChoiceField
from ui.interim.asked_page import AskedPage
from ui.interim.forecast import ForecastPage
from ui.widgets.messages import Banner, Notices
from ui.widgets.panes import Column, Page
from ui.widgets.text import Label, button, row

if TYPE_CHECKING:
    from core.report.interim.look_pages import LookView

PAGES = {
    "decision": "Decision",
    "selection": "Selection",
    "final": "Final estimate",
    "overrun": "Over-run",
    "power": "Conditional power",
    "forecast": "Forecast",
    "methods": "Methods",
    "survival": "Survival",
    "split": "Benefit split",
    "trust": "Can this analysis be trusted?",
}


class LookPanel(Column):
    stage_chosen = Signal(object)
    reveal_asked = Signal()

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self.view: LookView | None = None
        self.circumstances = Label(role="muted")
        self.stage = ChoiceField()
        self.stage.setAccessibleName("The look to view")
        self.stage.setMinimumContentsLength(13)
        self.stage.value_edited.connect(self.stage_chosen)
        self.banner, self.notices = Banner(), Notices()
        top = row(self.stage)
        top.layout().addWidget(self.circumstances, 1)  # type: ignore[union-attr, call-arg]
        self.waiting_words, self.show_button = Label(), button("", self.reveal_asked.emit, "primary")
        self.waiting = row(self.show_button)
        self.waiting.layout().insertWidget(0, self.waiting_words, 1)  # type: ignore[union-attr]
        head = Column(self.waiting, top, self.banner, self.notices, margins=(16, 8, 16, 0))
        head.box.setSpacing(6)
        self.tabs = QTabWidget()
        self.forecast = ForecastPage(editor)
        self.split = AskedPage(
            editor, "split", lambda: self.view, lambda view, progress: view.split(progress)
        )
        slow: dict[str, QWidget] = {"forecast": self.forecast, "split": self.split}
        self.columns = {name: BlockColumn() for name in PAGES if name not in slow}
        self.pages = slow | {name: Page(column) for name, column in self.columns.items()}
        for name, title in PAGES.items():
            self.tabs.addTab(self.pages[name], title)
        self.tabs.currentChanged.connect(self._fill_page)
        self.box.setSpacing(4)
        self.box.addWidget(head)
        self.box.addWidget(self.tabs, 1)

    def show_view(self, view: "LookView", unfinished: str, hidden: int | None) -> None:
        """`unfinished` says why the next look was not taken: a problem, or that it is `hidden`."""
        self.view = view
        latest = len(view.stages)
        names = {k: name + (" (latest)" if k == latest else "") for k, name in view.stages.items()}
        self.stage.offer(names)
        self.stage.set_value(view.number)
        self.stage.setVisible(latest > 1)
        self.circumstances.setText(view.circumstances)
        answer = view.banner(bool(unfinished))
        self.banner.say(answer.headline, answer.text, answer.tone)
        problem = [view.not_analysed(unfinished)] if unfinished and not hidden else []
        self.notices.set_notices([*problem, *view.pinned])
        self.waiting.setVisible(bool(hidden))
        self.waiting_words.say(unfinished if hidden else "")
        self.show_button.setText(f"Show look {hidden}…")
        filled = view.offered
        if self.page not in filled:
            self.show_page("decision")
        for index, name in enumerate(PAGES):
            self.tabs.setTabVisible(index, name in filled)
        worries = f" {counted(view.concerns, 'concern')}" if view.concerns else ""
        self.tabs.setTabText(list(PAGES).index("trust"), PAGES["trust"] + worries)
        self.forecast.set_view(view)
        self.split.start_afresh()
        self._fill_page()

    @property
    def page(self) -> str:
        return list(PAGES)[self.tabs.currentIndex()]

    def show_page(self, name: str) -> None:
        self.tabs.setCurrentWidget(self.pages[name])

    def _fill_page(self) -> None:
        """A page is filled only while it is the one in sight."""
        if self.view is not None and self.page in self.columns:
            self.columns[self.page].set_blocks(self.view.pages[self.page])
