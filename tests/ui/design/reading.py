"""What a page of blocks shows."""

from core.report.blocks import Grid, Plots


def table(page, title):
    return next(
        b.table for b in page.column.blocks if isinstance(b, Grid) and b.table.title.startswith(title)
    )


def figure(page, title):
    figures = (each for block in page.column.blocks if isinstance(block, Plots) for each in block.figures)
    return next(each for each in figures if each.title.startswith(title))
