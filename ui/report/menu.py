"""The Reports menu."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMainWindow, QMenu

from core.report.documents.request import Kind
from ui.document import Document
from ui.widgets.menus import add_action

if TYPE_CHECKING:
    from ui.report.dialog import ReportDialog


def add_report_menu(window: QMainWindow, document: Document) -> QMenu:
    menu = window.menuBar().addMenu("&Reports")
    add_action(menu, "&Design report…", partial(ask_for_report, window, document, "design"))
    add_action(
        menu, "&Closed report of a look…", partial(ask_for_report, window, document, "closed"), "Ctrl+P"
    )
    add_action(menu, "&Open (blinded) report…", partial(ask_for_report, window, document, "open"))
    return menu


def ask_for_report(window: QMainWindow, document: Document, kind: Kind) -> "ReportDialog":
    from ui.report.dialog import ReportDialog

    dialog = ReportDialog(window, document, kind)
    dialog.show()
    return dialog
