"""Blocks as widgets. A widget is kept while its place holds the same kind of block, so nothing jumps."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from core.problems import Notice
from core.report.documents.model import Block, Callout, Grid, Heading, Paragraph, Plots
from ui.plots.view import Plot
from ui.widgets.messages import Banner, Notices
from ui.widgets.panes import Column
from ui.widgets.table import TitledTable
from ui.widgets.text import Label, restyle, row


class BlockColumn(Column):
    def __init__(self) -> None:
        super().__init__()
        self.blocks: Sequence[Block] = ()
        self._made: list[tuple[Any, QWidget]] = []

    def set_blocks(self, blocks: Sequence[Block]) -> None:
        if blocks is self.blocks:
            return
        self.blocks, spare, self._made = blocks, self._made, []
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
        for _, widget in spare:
            self.box.removeWidget(widget)
            widget.hide()
            widget.deleteLater()


def _make(block: Block) -> QWidget:
    match block:
        case Heading() | Paragraph():
            return Label()
        case Callout():
            banner = Banner()
            restyle(banner.headline, "role", "strong")
            return banner
        case Notice():
            return Notices()
        case Grid():
            return TitledTable(most_rows=24)
        case Plots():
            return row(*(Plot(block.height) for _ in block.figures))


def _fill(widget: Any, block: Block) -> None:
    match block:
        case Heading():
            restyle(widget, "role", "heading")
            widget.setText(block.text)
        case Paragraph():
            restyle(widget, "role", "muted" if block.muted else "")
            widget.setText(block.text)
        case Callout():
            widget.say(block.headline, block.text, block.tone)
        case Notice():
            widget.set_notices([block])
        case Grid():
            widget.set_table(block.table, block.strong)
        case Plots():
            for plot, figure in zip(widget.findChildren(Plot), block.figures, strict=True):
                plot.setFixedHeight(block.height)
                plot.set_figure(figure)
