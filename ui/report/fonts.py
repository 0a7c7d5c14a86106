"""Qt without a display, with a font that has the letters of a report."""

import os
import sys
from pathlib import Path

from PySide6.QtGui import QFont, QFontDatabase, QRawFont
from PySide6.QtWidgets import QApplication

from core.problems import InputError

_FAMILIES = ("Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "Arial", "DejaVu Sans")
_NEEDED = "Zαβγζθλσψ₁₂²−–Δ"


def find_system_fonts() -> None:
    """Call this before Qt starts. On Windows its offscreen platform would otherwise have no font at all."""
    if sys.platform == "win32":
        os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ.get("WINDIR", "C:/Windows"), "Fonts")))
        # That platform's default family, which Windows does not have.
        QFont.insertSubstitutions("Sans Serif", list(_FAMILIES))


def start_offscreen() -> QApplication:
    """The running application, or a new one that needs no display. Keep it while drawing."""
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    find_system_fonts()
    application = QApplication(["jointenrich", "-platform", "offscreen"])
    application.setFont(QFont(report_family(), 9))  # the figures' font
    return application


def report_family() -> str:
    """The first family with every letter, or else the one that leaves the fewest to other fonts."""
    installed = QFontDatabase.families()
    if not installed:
        raise InputError(
            "A report needs a font, and this computer has none. Install one, such as the package "
            "fonts-dejavu-core on Debian and Ubuntu."
        )
    return min([family for family in _FAMILIES if family in installed] or installed, key=_missing)


def _missing(family: str) -> int:
    font = QRawFont.fromFont(QFont(family))
    return sum(not font.supportsCharacter(ord(letter)) for letter in _NEEDED)
