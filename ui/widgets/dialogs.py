"""The few boxes that the program opens: for a file that failed, and for an unexpected error."""

import platform
import traceback
from collections.abc import Callable

from PySide6.QtCore import Qt, qVersion
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QMessageBox, QPlainTextEdit, QVBoxLayout, QWidget

from core.version import __version__
from ui.controls import in_window_words
from ui.widgets.text import Label, button, row


def tell(parent: QWidget, headline: str, detail: str, about_file: bool = False) -> None:
    """Report a failed action that has no field to stand beside. A message about a file keeps the file's keys."""
    detail = detail if about_file else in_window_words(detail)
    box = QMessageBox(QMessageBox.Icon.Warning, "JointEnrich", f"{headline}\n\n{detail}", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def versions() -> str:
    system = f"Python {platform.python_version()}, Qt {qVersion()}, {platform.platform()}"
    return f"JointEnrich {__version__}, {system}"


class ErrorDialog(QDialog):
    """Not modal, so that the work behind it can still be saved."""

    def __init__(self, parent: QWidget, save: Callable[[], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unexpected error")
        self.resize(680, 420)
        self.details = QPlainTextEdit(readOnly=True)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.details.setAccessibleName("Details of the error")
        advice = (
            "Your study is still open, and you can save it. Do not rely on the result that was being "
            "shown or calculated. If you report the fault, send these details, after checking that "
            "they quote no patient data."
        )
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.addWidget(Label("JointEnrich met an unexpected error", "title"))
        layout.addWidget(Label(advice))
        layout.addWidget(self.details, 1)
        self.copy_button, self.save_button = button("Copy details", self._copy), button("Save as…", save)
        layout.addWidget(
            row(self.copy_button, None, self.save_button, button("Close", self.close, "primary"))
        )

    def report(self, error: BaseException) -> None:
        """An error that repeats, as one in painting would, is listed once."""
        text = "".join(traceback.format_exception(error))
        if not self.isVisible():
            self.details.setPlainText(versions())
        if text.strip() not in self.details.toPlainText():
            self.details.appendPlainText(f"\n{text}")
        self.show()

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self.details.toPlainText())
