"""Blocks as widgets. A widget is kept while its place holds the same kind of block, so nothing jumps."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QWidget

from core.problems import Notice
from core.report.blocks import Block, Callout, Grid, Heading, Paragraph, Plots
from ui.plots.widget import Plot
from ui.widgets.message import Message
from ui.widgets.messages import Banner, Notices
from ui.widgets.panes import Column
from ui.widgets.table import TitledTable
from ui.widgets.text import restyle

_AT_ONCE = 4  # new blocks shown in one turn


class PlotRow(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plots: list[Plot] = []
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    def clear(self, height: int) -> None:
        self.setFixedHeight(height)
        for plot in self.plots:
            plot.set_figure(None)

    def draw(self, block: Plots) -> None:
        while len(self.plots) < len(block.figures):
            self.plots.append(Plot(height=100))
            self._layout.addWidget(self.plots[-1], 1)
        for plot, figure in zip(self.plots, block.figures, strict=True):
            plot.set_figure(figure)


class BlockColumn(Column):
    def __init__(self) -> None:
        super().__init__()
        self.blocks: Sequence[Block] = ()
        self._made: list[tuple[tuple[type, int], QWidget]] = []
        self.box.addStretch(1)
        self._undrawn: list[tuple[PlotRow, Plots]] = []
        self._unshown: list[QWidget] = []
        # Many plots at once would hold up the window, so each row of them gets a turn of its own.
        self._timer = QTimer(self, singleShot=True, interval=15)
        self._timer.timeout.connect(self._draw_next)

    def set_blocks(self, blocks: Sequence[Block]) -> None:
        if blocks is self.blocks:
            return
        self.blocks, spare, self._made = blocks, self._made, []
        waiting, self._unshown = self._unshown, []
        for place, block in enumerate(blocks):
            kind = (type(block), len(block.figures) if isinstance(block, Plots) else 0)
            found = next((pair for pair in spare if pair[0] == kind), None)
            if found:
                spare.remove(found)
            widget = found[1] if found else _make(block)
            self._made.append((kind, widget))
            if self.box.indexOf(widget) != place:
                self.box.removeWidget(widget)
                self.box.insertWidget(place, widget)
            _fill(widget, block)
            if place >= _AT_ONCE and (not found or widget in waiting):
                widget.hide()
                self._unshown.append(widget)
            elif widget in waiting:
                widget.show()
        for _, widget in spare:
            self.box.removeWidget(widget)
            widget.hide()
            widget.deleteLater()
        pairs = zip(self._made, blocks, strict=True)
        self._undrawn = [(w, b) for (_, w), b in pairs if isinstance(w, PlotRow) and isinstance(b, Plots)]
        if self._undrawn and self._undrawn[0][0].plots:  # Plots that exist are quick, and would flicker.
            self._draw_next()
        self._timer.start()

    def _draw_next(self) -> None:
        if self._unshown and not (self._undrawn and not self._undrawn[0][0].isHidden()):
            for later in self._unshown[:_AT_ONCE]:
                later.show()
            del self._unshown[:_AT_ONCE]
            self._timer.start()
        elif self._undrawn:
            widget, block = self._undrawn.pop(0)
            widget.draw(block)
            self._timer.start()


def _make(block: Block) -> QWidget:
    match block:
        case Heading() | Paragraph():
            return Message()
        case Callout():
            banner = Banner()
            restyle(banner.headline, "role", "strong")
            return banner
        case Notice():
            return Notices()
        case Grid():
            return TitledTable(most_rows=24)
        case Plots():
            return PlotRow()


def _fill(widget: QWidget, block: Block) -> None:
    match block, widget:
        case Heading(text), Message():
            restyle(widget, "role", "heading")
            widget.setText(text)
        case Paragraph(text, muted), Message():
            restyle(widget, "role", "muted" if muted else "")
            widget.setText(text)
        case Callout(headline, text, tone), Banner():
            widget.say(headline, text, tone)
        case Notice() as notice, Notices():
            widget.set_notices([notice])
        case Grid(table, strong), TitledTable():
            widget.set_table(table, strong)
        case Plots(height=height), PlotRow():
            widget.clear(height)
