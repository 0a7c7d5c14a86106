"""The design at a glance: boundaries, selection, power, and where each value came from."""

from collections.abc import Sequence

from core.design.design import Design
from core.problems import Progress
from core.report.blocks import Block
from ui.design.page import BlocksPage


class OverviewPage(BlocksPage[Design]):
    def question(self, design: Design) -> Design:
        return design

    @staticmethod
    def work(question: Design, progress: Progress) -> Sequence[Block]:
        from core.report.design.overview import overview_blocks

        return overview_blocks(question)
