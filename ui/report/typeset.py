"""A report's blocks as strips of a page."""

from collections.abc import Sequence
from itertools import accumulate, zip_longest

from PySide6.QtCore import QRectF

from core.problems import Notice
from core.report.blocks import Block, Callout, Grid, Heading, Paragraph, Plots, Report, notice_word
from core.report.documents import pages
from core.report.documents.pages import column_widths
from ui.report.ink import Drawing, Fill, Type, Words

Strip = pages.Strip[Fill | Words | Drawing]

_GAP, _CELL = 11.0, 5.0
_SEAM = 0.6  # Fills overlap by this much, or viewers show hairlines between them.
_FIGURE_SCALE = 0.85  # Figures are laid out for a screen, whose type is larger than a page's.
_TALLEST = 0.88  # of a page, which leaves room for a heading and a sentence
_SHORT_TABLE = 12  # rows; such a table stays on one page
_INTRODUCED: dict[type, tuple[type, ...]] = {Paragraph: (Plots, Grid, Callout), Callout: (Plots, Notice)}
_TONES = {
    "neutral": ("accent", "accent_tint"),
    "good": ("good", "good_tint"),
    "warning": ("warning", "warning_tint"),
    "bad": ("bad", "bad_tint"),
    "quiet": ("border", "stripe"),
}


class Typesetter:
    def __init__(self, family: str, width: float, height: float) -> None:
        self.family, self.width, self.height = family, width, height
        self.body, self.strong = Type(family, 12), Type(family, 12, True)
        self.muted = Type(family, 11, colour="muted")
        self.cell, self.strong_cell = Type(family, 11), Type(family, 11, True)
        self.head = Type(family, 11, True, "muted")

    def strips(self, report: Report) -> list[Strip]:
        strips = self._title(report)
        for block, following in zip_longest(report.blocks, report.blocks[1:]):
            made = self._block(block)
            made[0].above = 24 if isinstance(block, Heading) else _GAP
            # A heading stays with what it heads, and words with what they lead up to.
            introduces = isinstance(following, _INTRODUCED.get(type(block), ()))
            made[-1].keep = isinstance(block, Heading) or introduces
            strips += made
        return strips

    def _title(self, report: Report) -> list[Strip]:
        strips = self._lines(report.kind, Type(self.family, 15, True, "accent"))
        strips += [*self._lines(report.study, Type(self.family, 20, True)), Strip(5)]
        for name, value in report.facts:
            lines = self._lines(value, self.cell, 90)
            lines[0].content.append(Words(name, self.muted, 0))
            strips += lines
        return [*strips, Strip(12, [Fill(QRectF(0, 8, self.width, 1.6), "accent")])]

    def _block(self, block: Block) -> list[Strip]:
        match block:
            case Heading():
                return self._lines(block.text, Type(self.family, 16, True, "accent"))
            case Paragraph():
                lines = self._lines(block.text, self.muted if block.muted else self.body)
                for line in lines[1:-2]:  # No line is left alone on a page.
                    line.keep = False
                return lines
            case Callout():
                headline = Type(self.family, 18, True) if block.leading else self.strong
                return self._box([(block.headline, headline), (block.text, self.body)], block.tone, 4)
            case Notice():
                text = f"{notice_word(block)}: {block.message}"
                if block.prominent:
                    return self._box([(text, self.strong)], "warning", 8)
                return self._box([(text, self.cell)], "quiet", 4)
            case Grid():
                return self._table(block)
            case Plots():
                # A figure that is too tall for a page is drawn smaller, since it cannot be parted.
                scale = min(_FIGURE_SCALE, _TALLEST * self.height / block.height)
                width, height = self.width / len(block.figures), block.height * scale
                drawings = (Drawing(f, k * width, width, height, scale) for k, f in enumerate(block.figures))
                return [Strip(height, [*drawings])]

    def _lines(self, text: str, type_: Type, left: float = 0, right: float = 0) -> list[Strip]:
        lines = type_.wrap(text, self.width - left - right) or [""]
        return [Strip(type_.line, [Words(line, type_, left)], keep=True) for line in lines]

    def _box(self, parts: Sequence[tuple[str, Type]], tone: str, bar: float) -> list[Strip]:
        lines = [line for text, type_ in parts if text for line in self._lines(text, type_, bar + 10, 10)]
        strips = [Strip(6, keep=True), *lines, Strip(7)]
        edge, tint = _TONES[tone]
        for strip in strips:
            for width, colour in ((self.width, tint), (bar, edge)):
                strip.content.append(Fill(QRectF(0, 0, width, strip.height + _SEAM), colour))
        return strips

    def _table(self, grid: Grid) -> list[Strip]:
        table, widths = grid.table, self._widths(grid)
        head = self._row(table.header, self.head, widths, table.text_columns, from_foot=True)
        head[-1].content.append(Fill(QRectF(0, head[-1].height - 0.8, self.width, 0.8), "muted"))
        strips = [*self._lines(table.title, self.strong), *head]
        continued = [*self._lines(f"{table.title}, continued", self.strong), *head]
        for number, cells in enumerate(table.rows):
            row = self._row(cells, self._type(grid, number), widths, table.text_columns)
            for strip in row:
                strip.repeat = continued
                if number % 2:
                    strip.content.append(Fill(QRectF(0, 0, self.width, strip.height + _SEAM), "stripe"))
            row[-1].keep = len(table.rows) <= _SHORT_TABLE or not 1 <= number < len(table.rows) - 2
            strips += row
        return [*strips, Strip(1, [Fill(QRectF(0, 0, self.width, 0.8), "border")])]

    def _type(self, grid: Grid, row: int) -> Type:
        return self.strong_cell if row in grid.strong else self.cell

    def _widths(self, grid: Grid) -> list[float]:
        """Headers wrap before cells do."""
        least, bodies, wholes = [], [], []
        for j, header in enumerate(grid.table.header):
            cells = [(row[j], self._type(grid, i)) for i, row in enumerate(grid.table.rows)]
            words = [(word, type_) for text, type_ in [*cells, (header, self.head)] for word in text.split()]
            least.append(_widest(words))
            bodies.append(_widest([*words, *cells]))
            wholes.append(_widest([*cells, (header, self.head)]))
        if sum(bodies) <= self.width:
            return column_widths(bodies, wholes, self.width)
        return column_widths(least, bodies, self.width)

    def _row(
        self,
        cells: Sequence[str],
        type_: Type,
        widths: list[float],
        text_columns: int,
        from_foot: bool = False,
    ) -> list[Strip]:
        wrapped = [type_.wrap(cell, width - 2 * _CELL) for cell, width in zip(cells, widths, strict=True)]
        strips = [Strip(type_.line, keep=True) for _ in range(max(1, *map(len, wrapped)))]
        for j, (lines, right) in enumerate(zip(wrapped, accumulate(widths), strict=True)):
            x, share = (right - widths[j] + _CELL, 0.0) if j < text_columns else (right - _CELL, 1.0)
            for strip, line in zip(
                strips[len(strips) - len(lines) if from_foot else 0 :], lines, strict=False
            ):
                strip.content.append(Words(line, type_, x, 1.5, share))
        strips[-1].height += 3
        return strips


def _widest(texts: Sequence[tuple[str, Type]]) -> float:
    return max((type_.width(text) for text, type_ in texts), default=0.0) + 2 * _CELL + 1
