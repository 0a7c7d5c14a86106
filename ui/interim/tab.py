"""The Interim analysis tab."""

from PySide6.QtWidgets import QWidget

from ui.document import Document


class InterimTab(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
