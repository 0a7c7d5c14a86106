"""The manual, in a window of its own. It needs no browser and no network."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QTimer, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QFontDatabase,
    QImage,
    QKeySequence,
    QResizeEvent,
    QShortcut,
    QTextCursor,
    QTextDocument,
)
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QWidget

import resources
from ui.help.pages import manual_pages, page_html
from ui.theme import themes
from ui.widgets.panes import Column
from ui.widgets.text import Label

_MARGIN = 22


class _Browser(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("Page of the manual")
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.document().setDocumentMargin(_MARGIN)
        self._images: dict[QUrl, QImage] = {}
        self._resized = QTimer(self, singleShot=True, interval=100)
        self._resized.timeout.connect(self._refit_images)

    def show_html(self, html: str) -> None:
        theme, mono = themes.current, QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        self._images.clear()
        self.document().clear()
        self.document().setDefaultStyleSheet(
            f"""
            p, li {{ line-height: 125%; }}
            p.figure {{ line-height: 100%; }}
            h2, h3 {{ margin-top: 22px; margin-bottom: 6px; }}
            a {{ color: {theme.accent}; }}
            code, pre {{ font-family: "{mono}"; }}
            pre {{ white-space: pre-wrap; margin: 0; }}
            table {{ border-collapse: collapse; margin-top: 8px; margin-bottom: 8px; }}
            th, td {{ border: 1px solid {theme.border}; padding: 4px 8px; }}
            th {{ background-color: {theme.stripe}; text-align: left; }}
            td.code {{ background-color: {theme.stripe}; padding: 8px; }}
            """
        )
        self.setHtml(html)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        self._images[QUrl(name)] = image = QImage(str(resources.MANUAL / QUrl(name).path()))
        return self._fitted(image)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._resized.start()

    def _refit_images(self) -> None:
        document = self.document()
        for name, image in self._images.items():
            document.addResource(QTextDocument.ResourceType.ImageResource, name, self._fitted(image))
        if self._images:
            document.markContentsDirty(0, document.characterCount())

    def _fitted(self, image: QImage) -> QImage:
        if image.isNull():
            return image
        width, density = (
            min(image.width(), self.viewport().width() - 2 * _MARGIN - 4),
            self.devicePixelRatioF(),
        )
        fitted = image.scaledToWidth(round(width * density), Qt.TransformationMode.SmoothTransformation)
        fitted.setDevicePixelRatio(density)
        return fitted


class Manual(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("JointEnrich manual")
        self.resize(
            (self.screen().availableSize() * 0.9).boundedTo(QSize(1120, 800))
        )  # with room for its frame
        self.pages = manual_pages()
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual. Enter goes to the next match.")
        self.contents, self.browser, self.hint = QListWidget(), _Browser(), Label(role="muted")
        self.contents.setAccessibleName("Pages of the manual")
        self.contents.setWordWrap(True)
        self.contents.setStyleSheet("QListWidget::item { padding: 4px; }")
        self.contents.addItems([page.title for page in self.pages])
        self.hint.say("" if self.pages else "The manual is missing. Install JointEnrich again.")
        side = Column(self.search, self.hint, self.contents)
        side.setFixedWidth(240)
        layout = QHBoxLayout(self)
        layout.addWidget(side)
        layout.addWidget(self.browser, 1)
        self.contents.currentRowChanged.connect(self._show_page)
        self.browser.anchorClicked.connect(self.follow)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._next_match)
        themes.changed.connect(self._show_page)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Close, self, self.close)
        self.contents.setCurrentRow(0)

    def follow(self, link: QUrl) -> None:
        if link.scheme() == "https":
            QDesktopServices.openUrl(link)
            return
        names = [page.path.name for page in self.pages]
        if (name := Path(link.path()).name) in names:
            self.search.clear()
            self.contents.setCurrentRow(names.index(name))
        if link.hasFragment():
            self.browser.scrollToAnchor(link.fragment())

    def _show_page(self, *_: object) -> None:
        if self.contents.currentRow() >= 0:
            self.browser.show_html(page_html(self.pages[self.contents.currentRow()]))
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self.search.text())

    def _matching(self) -> list[int]:
        words = self.search.text().casefold()
        return [row for row, page in enumerate(self.pages) if words in page.text.casefold()]

    def _filter(self) -> None:
        rows = self._matching()
        for row in range(len(self.pages)):
            self.contents.setRowHidden(row, row not in rows)
        self.hint.say("" if rows else "No page has these words.")
        if rows and self.contents.currentRow() not in rows:
            self.contents.setCurrentRow(rows[0])
        elif self.search.text():
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self.search.text())

    def _next_match(self) -> None:
        if self.search.text() and not self.browser.find(self.search.text()) and (rows := self._matching()):
            self.contents.setCurrentRow(
                next((row for row in rows if row > self.contents.currentRow()), rows[0])
            )
            self._filter()
