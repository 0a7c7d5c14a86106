"""Breaking a report into pages, and sharing a table's width among its columns."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

Ink = TypeVar("Ink")  # what the renderer puts on a page


@dataclass
class Strip(Generic[Ink]):
    """A slice of a page that is never cut: a line of text, a line of a table's row, or figures."""

    height: float
    content: list[Ink] = field(default_factory=list)
    above: float = 0.0  # the room above it, except at the top of a page
    keep: bool = False  # with the next strip
    repeat: Sequence["Strip[Ink]"] = ()  # its table's head, for when it opens a page


Page = list[tuple[float, Strip[Ink]]]


def paginate(strips: Sequence[Strip[Ink]], height: float) -> list[Page[Ink]]:
    """Each page's strips with their tops. Strips that are kept together part only if no page can hold them."""
    pages: list[Page[Ink]] = [[]]
    y = 0.0
    for run in _runs(strips):
        needed = sum(strip.above + strip.height for strip in run)
        fits_a_page = needed - run[0].above + sum(strip.height for strip in run[0].repeat) <= height
        for strip in run:
            wanted = needed if strip is run[0] and fits_a_page else strip.above + strip.height
            if pages[-1] and y + wanted > height:
                pages.append([])
                y = 0.0
                for head in strip.repeat:
                    pages[-1].append((y, head))
                    y += head.height
            y += strip.above if pages[-1] else 0.0
            pages[-1].append((y, strip))
            y += strip.height
    return pages


def column_widths(least: Sequence[float], wanted: Sequence[float], room: float) -> list[float]:
    """Widths that add up to `room`. The widest columns wrap first, and words break only as a last resort."""
    if sum(wanted) <= room:
        return [width + (room - sum(wanted)) / len(wanted) for width in wanted]
    if sum(least) > room:
        least, wanted = [0.0] * len(least), least
    low, high = 0.0, room
    for _ in range(40):
        cap = (low + high) / 2
        widths = [max(floor, min(width, cap)) for floor, width in zip(least, wanted, strict=True)]
        low, high = (low, cap) if sum(widths) > room else (cap, high)
    return widths


def _runs(strips: Sequence[Strip[Ink]]) -> list[list[Strip[Ink]]]:
    runs: list[list[Strip[Ink]]] = []
    for strip in strips:
        if runs and runs[-1][-1].keep:
            runs[-1].append(strip)
        else:
            runs.append([strip])
    return runs
