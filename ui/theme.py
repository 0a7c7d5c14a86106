"""The light and the dark theme. The program follows the system, unless JOINTENRICH_THEME names one."""

import os
from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

import resources
from core.report.drawing import palette

ICONS = resources.FOLDER / "icons"


@dataclass(frozen=True)
class Theme(palette.Palette):
    def colour(self, role: int | str) -> QColor:
        """A series by its number, or a colour of the theme by its name."""
        return QColor(self.css(role))


LIGHT, DARK = (Theme(**asdict(each)) for each in (palette.LIGHT, palette.DARK))


class _Themes(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.current = LIGHT
        # For the window, not the application: there it would restyle a tab at every step of its assembly.
        self.style_sheet = ""
        self._installed = False

    def install(self, application: QApplication) -> None:
        if self._installed:
            return
        self._installed = True
        application.setStyle("Fusion")
        application.styleHints().colorSchemeChanged.connect(self._follow)
        self._follow(application.styleHints().colorScheme())

    def apply(self, theme: Theme) -> None:
        self.current = theme
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.setPalette(_palette(theme))
        size = application.font().pointSizeF()
        sheet = Template((ICONS / "window.qss").read_text(encoding="utf-8"))
        sizes = {
            "small": f"{size * 0.92:.1f}pt",
            "medium": f"{size * 1.1:.1f}pt",
            "large": f"{size * 1.3:.1f}pt",
        }
        self.style_sheet = sheet.substitute(asdict(theme), icons=ICONS.as_posix(), **sizes)
        self.changed.emit()

    def _follow(self, scheme: Qt.ColorScheme) -> None:
        system = DARK if scheme == Qt.ColorScheme.Dark else LIGHT
        self.apply({"light": LIGHT, "dark": DARK}.get(os.environ.get("JOINTENRICH_THEME", ""), system))


themes = _Themes()


def _palette(theme: Theme) -> QPalette:
    role = QPalette.ColorRole
    made = QPalette(QColor(theme.surface), QColor(theme.window))
    roles = {
        theme.text: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        theme.stripe: (role.AlternateBase,),
        theme.muted: (role.PlaceholderText,),
        theme.accent: (role.Highlight, role.Link, role.Accent),
    }
    for colour, coloured in roles.items():
        for each in coloured:
            made.setColor(each, QColor(colour))
    for each in (role.Base, role.Button, role.ToolTipBase):
        made.setColor(each, QColor(theme.surface))
    made.setColor(role.HighlightedText, QColor(theme.on_accent))
    for each in (role.WindowText, role.Text, role.ButtonText):
        made.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.muted))
    return made
