"""A report as one HTML file, which needs no other file, no script and no network."""

import base64
from collections.abc import Callable
from typing import Any

import jinja2

import resources
from core.report.blocks import Report, notice_word

# Gives a figure as SVG, at a width and a height in pixels.
Draw = Callable[[Any, int, int], str]

_WIDTH = 840


def report_html(report: Report, draw: Draw) -> str:
    def image(figure: Any, among: int, height: int) -> str:
        """In an <img>, an SVG can neither run a script nor share its names with another."""
        svg = draw(figure, _WIDTH // among, height)
        return f"data:image/svg+xml;base64,{base64.b64encode(svg.encode('utf-8')).decode('ascii')}"

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resources.FOLDER / "templates", encoding="utf-8"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html").render(
        report=report, image=image, notice_word=notice_word, kind_of=lambda block: type(block).__name__
    )
