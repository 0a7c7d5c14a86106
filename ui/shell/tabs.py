"""The tabs of a window, in the order of the work."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QScrollArea, QWidget

from ui.controls import TABS, control_for
from ui.document import Document
from ui.forms.form import Form
from ui.record.panel import RecordStrip
from ui.widgets.lazy_tabs import LazyTabs


class WorkTabs(LazyTabs):
    """The window puts `record_strip` below them."""

    def __init__(self, document: Document, names: Sequence[str] = tuple(TABS)) -> None:
        super().__init__({name: TABS[name] for name in names}, partial(_build, document))
        self.tabBar().setObjectName("steps")
        self.record_strip = RecordStrip(document)
        self.currentChanged.connect(lambda _: self.record_strip.set_tab(self.current))

    def lead_to(self, key: str) -> None:
        """Turn to the control of a key, and put the focus in it. A tab that has it already stays."""
        control = control_for(key)
        if control is None or self._focus(key) or control.tab not in self.names:
            return
        tab = self.show_page(control.tab)
        # A tab whose inputs lie on several panes brings the right one to the front.
        getattr(tab, "open_inputs", lambda _: None)(key)
        QTimer.singleShot(30, self, partial(self._focus, key))  # once the tab is laid out

    def _focus(self, key: str) -> bool:
        forms = (form for form in self.page(self.current).findChildren(Form) if form.isVisible())
        widget = next(filter(None, (form.widget_for(key) for form in forms)), None)
        if widget is None:
            return False
        widget.setFocus()
        for area in self.findChildren(QScrollArea):
            if area.isAncestorOf(widget):
                area.ensureWidgetVisible(widget, 0, area.height() // 2)  # with room for its message
        return True


def _build(document: Document, name: str) -> QWidget:
    # Plain import statements, so that PyInstaller finds the tabs.
    if name == "design":
        from ui.design.tab import DesignTab

        return DesignTab(document)
    if name == "data":
        from ui.data.tab import DataTab

        return DataTab(document)
    if name == "interim":
        from ui.interim.tab import InterimTab

        return InterimTab(document)
    from ui.simulation.tab import SimulationTab

    return SimulationTab(document)
