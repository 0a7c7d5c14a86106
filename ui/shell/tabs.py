"""The tabs of a window, in the order of the work."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from ui.document import Document
from ui.record.panel import RecordStrip
from ui.widgets.lazy_tabs import LazyTabs

TABS = {"design": "Design", "data": "Data", "interim": "Interim analysis", "simulation": "Simulation"}


class WorkTabs(LazyTabs):
    """The window puts `record_strip` below them."""

    def __init__(self, document: Document, names: Sequence[str] = tuple(TABS)) -> None:
        super().__init__({name: TABS[name] for name in names}, partial(_build, document))
        self.tabBar().setObjectName("steps")
        self.record_strip = RecordStrip(document)
        self.currentChanged.connect(lambda _: self.record_strip.set_tab(self.current))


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
