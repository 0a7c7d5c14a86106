"""The colours of the window, the reports and notebooks, by their roles."""

from dataclasses import dataclass, replace

from core.report.figure import Colour


@dataclass(frozen=True)
class Palette:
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

    def css(self, role: Colour) -> str:
        """A series by its number, or another colour by its name."""
        return self.series[role % len(self.series)] if isinstance(role, int) else getattr(self, role)


LIGHT = Palette(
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
DARK = Palette(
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


def _toward_text(colour: str) -> str:
    return f"color-mix(in srgb, {colour} 80%, currentColor)"


def _thinned(colour: str, percent: int) -> str:
    return f"color-mix(in srgb, {colour} {percent}%, transparent)"


# A notebook's theme need not be the system's, so these colours are mixed from that of the page's own text.
ANY_PAGE = replace(
    LIGHT,
    surface="transparent",
    stripe=_thinned("currentColor", 4),
    border=_thinned("currentColor", 25),
    grid=_thinned("currentColor", 10),
    text="currentColor",
    muted=_thinned("currentColor", 70),
    accent=_toward_text("#2f86d6"),
    accent_tint=_thinned("#2f86d6", 13),
    good=_toward_text("#14a074"),
    good_tint=_thinned("#14a074", 13),
    warning=_toward_text("#d18a0a"),
    warning_tint=_thinned("#d18a0a", 16),
    bad=_toward_text("#e04b35"),
    bad_tint=_thinned("#e04b35", 13),
    series=tuple(map(_toward_text, ("#1c8fd6", *LIGHT.series[1:]))),
)
