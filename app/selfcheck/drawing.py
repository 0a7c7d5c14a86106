"""The parts that need Qt: the window and the reports."""

import re
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtGui import QFontMetrics, QImage
from PySide6.QtWidgets import QApplication

import resources
from app.desktop import display_problem, library_advice
from app.selfcheck.cases import cases_of
from app.selfcheck.check import Check, Section, holds
from app.source import source_at
from core.problems import InputError
from core.report.blocks import Callout
from core.report.documents.make import make_report
from core.report.documents.request import Request
from ui import workers
from ui.interim.tab import InterimTab
from ui.report.export import write_report
from ui.report.fonts import start_offscreen
from ui.shell.pacing import Pacing
from ui.shell.window import TABS, MainWindow
from ui.start import Application
from ui.theme import themes

_SOURCE = "The values expected of the example's interim look"


def check_drawing() -> Iterator[Section]:
    if no_display := display_problem():
        application = start_offscreen()
    elif advice := library_advice(on_screen=True):
        raise InputError(advice)
    else:
        application = Application()
    Pacing(application)
    themes.install(application)
    where = "with no display" if no_display else f"on Qt's {application.platformName()} platform"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        yield Section(f"The window, {where}", _SOURCE, tuple(_window(application, Path(folder))))
        yield Section("Reports", _SOURCE, tuple(_reports(Path(folder))))


def _window(application: QApplication, folder: Path) -> Iterator[Check]:
    errors: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: errors.append(error)
    workers.hub.crashed.connect(errors.append)
    window = MainWindow(QSettings(str(folder / "settings.ini"), QSettings.Format.IniFormat))
    # Laid out and painted as usual, but kept from the screen, where a click could change the answer.
    window.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    window.resize(1280, 720)
    window.files.open_example()
    window.show()
    _settle(application)
    interim = window.tab("interim")
    assert isinstance(interim, InterimTab)
    yield from _answer_checks("The window", interim.banner.text())
    for name, title in TABS.items():
        tab = window.show_tab(name)
        _settle(application)
        yield holds(f"The {title} tab is drawn", _has_detail(tab.grab().toImage()))
    letters = QFontMetrics(window.font())
    yield holds("A font has α, γ, ζ and θ", all(letters.inFontUcs4(ord(letter)) for letter in "αγζθ"))
    yield holds("The icon is drawn", _has_detail(window.windowIcon().pixmap(64).toImage()))
    yield Check("Unexpected errors", "none", "; ".join(map(repr, errors)) or "none")
    window.hide()
    workers.stop_all(60)
    sys.excepthook = sys.__excepthook__


def _reports(folder: Path) -> Iterator[Check]:
    report = make_report(source_at(resources.EXAMPLE).view, Request("closed"))
    answer = next(block for block in report.blocks if isinstance(block, Callout) and block.leading)
    yield from _answer_checks("The closed report", f"{answer.headline} {answer.text}")
    for suffix in ("pdf", "html"):
        write_report(report, folder / f"report θ.{suffix}")
    pdf, html = (folder / "report θ.pdf").read_bytes(), (folder / "report θ.html").read_text(encoding="utf-8")
    yield holds("Its PDF is whole", pdf.startswith(b"%PDF-") and pdf.rstrip().endswith(b"%%EOF"))
    yield holds("Its PDF has several pages", len(re.findall(rb"/Type /Page\b", pdf)) > 1)
    yield holds("Its PDF carries its fonts", b"/FontFile" in pdf)
    yield holds("Its HTML has the answer and figures", answer.headline in html and "image/svg+xml" in html)


def _answer_checks(place: str, text: str) -> Iterator[Check]:
    expected = {answer.name: answer.value for answer in cases_of("window")[0].answers}
    for what, words in (
        ("decision", f"Continue in {expected['Selected']}"),
        ("Z", f"Z = {expected['Z']:.2f}"),
    ):
        yield Check(f"{place} gives the {what}", words, words if words in text else text)


def _settle(application: QApplication) -> None:
    """Let the window work until it has had nothing to do for a moment."""
    quiet = 0
    while quiet < 10:
        application.processEvents()
        application.thread().msleep(10)
        quiet = quiet + 1 if workers.idle() else 0


def _has_detail(image: QImage) -> bool:
    return (
        len({image.pixel(x, y) for x in range(0, image.width(), 4) for y in range(0, image.height(), 4)}) > 8
    )
