"""The Data tab."""

from PySide6.QtWidgets import QWidget

from ui.document import Document


class DataTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
