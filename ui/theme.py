"""The light and the dark theme. The program follows the system, unless JOINTENRICH_THEME names one."""

import os
from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

import resources

ICONS = resources.FOLDER / "icons"


@dataclass(frozen=True)
class Theme:
    window: str
    surface: str
    stripe: str
    border: str
    grid: str
    text: str
    muted: str
    accent: str
    on_accent: str
    accent_tint: str
    good: str
    good_tint: str
    warning: str
    warning_tint: str
    bad: str
    bad_tint: str
    series: tuple[str, ...]  # after Okabe and Ito's palette for colour-blind readers
    heat: tuple[str, ...]  # one hue, so that lightness alone carries the value

    def colour(self, role: int | str) -> QColor:
        """A series by its number, or a colour of the theme by its name."""
        return QColor(self.series[role % len(self.series)] if isinstance(role, int) else getattr(self, role))


LIGHT = Theme(
    window="#f3f4f6",
    surface="#ffffff",
    stripe="#f7f8fa",
    border="#cfd4dc",
    grid="#e9ecf0",
    text="#1c232d",
    muted="#5b6675",
    accent="#1563ad",
    on_accent="#ffffff",
    accent_tint="#e8f1fa",
    good="#0a7553",
    good_tint="#e5f4ee",
    warning="#9a5b00",
    warning_tint="#fdf3dc",
    bad="#b8321f",
    bad_tint="#fcebe8",
    series=("#0072b2", "#d55e00", "#00926b", "#b8609a", "#c98a00", "#3d9fd6", "#6b5fc7", "#6b7280"),
    heat=("#f4f8fc", "#a5cbe8", "#3d8bc6", "#0a3563"),
)
DARK = Theme(
    window="#1a1d22",
    surface="#22262d",
    stripe="#272c34",
    border="#414955",
    grid="#313740",
    text="#e5e8ec",
    muted="#9fa9b7",
    accent="#6cb2f0",
    on_accent="#0e1a26",
    accent_tint="#233549",
    good="#57cfa2",
    good_tint="#1e3831",
    warning="#f0bb55",
    warning_tint="#3d3420",
    bad="#ff9080",
    bad_tint="#432927",
    series=("#56b4e9", "#f58a42", "#35c79c", "#e094c4", "#eec44f", "#a5d8f5", "#a79df0", "#a3abb8"),
    heat=("#252d38", "#285b8a", "#5ba5df", "#e6f3ff"),
)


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
    palette = QPalette(QColor(theme.surface), QColor(theme.window))
    roles = {
        theme.text: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        theme.stripe: (role.AlternateBase,),
        theme.muted: (role.PlaceholderText,),
        theme.accent: (role.Highlight, role.Link, role.Accent),
    }
    for colour, coloured in roles.items():
        for each in coloured:
            palette.setColor(each, QColor(colour))
    for each in (role.Base, role.Button, role.ToolTipBase):
        palette.setColor(each, QColor(theme.surface))
    palette.setColor(role.HighlightedText, QColor(theme.on_accent))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.muted))
    return palette
