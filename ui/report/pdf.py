"""A report as an A4 PDF, with its marking and the page's number on every page."""

from PySide6.QtCore import QBuffer, QMarginsF, QRectF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from core.problems import Progress
from core.report.blocks import Report
from core.report.documents.pages import Page, paginate
from core.version import __version__
from ui.report.fonts import report_family
from ui.report.ink import Fill, Type, Words
from ui.report.typeset import Typesetter

# The margins and what lies between them, in pixels of 1/96 inch.
_LEFT, _TOP, _WIDTH, _HEIGHT = 57.0, 74.0, 680.0, 978.0


def report_pdf(report: Report, progress: Progress) -> bytes:
    family = report_family()
    pages = paginate(Typesetter(family, _WIDTH, _HEIGHT).strips(report), _HEIGHT)
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(f"{report.kind}: {report.study}")
    writer.setCreator(f"JointEnrich {__version__}")
    with QPainter(writer) as painter:
        painter.translate(_LEFT, _TOP)
        for number, page in enumerate(pages, 1):
            progress((number - 1) / len(pages), f"Drawing page {number} of {len(pages)}")
            if number > 1:
                writer.newPage()
            for ink in _margins(report, family, f"Page {number} of {len(pages)}"):
                ink.paint(painter)
            _paint(painter, page)
    return bytes(buffer.data().data())


def _margins(report: Report, family: str, folio: str) -> list[Fill | Words]:
    small, foot = Type(family, 10, colour="muted"), _HEIGHT + 22
    marking = Type(family, 11, True, "surface" if report.confidential else "muted")
    return [
        Fill(QRectF(0, -42, _WIDTH, 21), "bad" if report.confidential else "window"),
        Words(report.marking, marking, _WIDTH / 2, -39.5, 0.5),
        Fill(QRectF(0, foot - 4, _WIDTH, 0.6), "border"),
        Words(small.shorten(f"{report.kind} · {report.study}", _WIDTH - 100), small, 0, foot),
        Words(folio, small, _WIDTH, foot, 1.0),
    ]


def _paint(painter: QPainter, page: Page) -> None:
    """All fills first, so that none covers the foot of the line above it."""
    inks = [(top, ink) for top, strip in page for ink in strip.content]
    for top, ink in sorted(inks, key=lambda pair: not isinstance(pair[1], Fill)):
        painter.save()
        painter.translate(0, top)
        ink.paint(painter)
        painter.restore()
