"""Blocks as HTML that needs no other file, no script and no network: a whole report, or a notebook's fragment."""

import base64
from collections.abc import Callable, Sequence

import jinja2
from markupsafe import Markup

import resources
from core.problems import Progress, no_progress
from core.report.blocks import Block, Plots, Report, notice_word
from core.report.drawing.palette import ANY_PAGE, LIGHT
from core.report.drawing.svg import to_svg
from core.report.figure import Figure

_WIDTH = 840


def report_html(report: Report, progress: Progress = no_progress) -> str:
    figures = [figure for block in report.blocks if isinstance(block, Plots) for figure in block.figures]

    def picture(figure: Figure, among: int, height: int) -> Markup:
        """An <img> can be copied into another document."""
        progress(figures.index(figure) / len(figures), "Drawing the figures")
        svg = base64.b64encode(to_svg(figure, _WIDTH // among, height).encode("utf-8")).decode("ascii")
        element = Markup('<img alt="{}. {}" src="data:image/svg+xml;base64,{}">')
        return element.format(figure.title, figure.description, svg)

    return _rendered("report.html", report.blocks, picture, report=report, palette=LIGHT)


def fragment_html(blocks: Sequence[Block]) -> str:
    def picture(figure: Figure, among: int, height: int) -> Markup:
        """Inline, where it takes the colour of the page's text."""
        return Markup(to_svg(figure, _WIDTH // among, height, ANY_PAGE))

    return _rendered("notebook.html", blocks, picture, palette=ANY_PAGE)


def _rendered(
    template: str, blocks: Sequence[Block], picture: Callable[[Figure, int, int], Markup], **values: object
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resources.FOLDER / "templates", encoding="utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(notice_word=notice_word, kind_of=lambda block: type(block).__name__)
    return environment.get_template(template).render(blocks=blocks, picture=picture, **values)
