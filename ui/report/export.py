"""Writing a report, in the format that the file's name asks for. A QApplication must exist."""

from pathlib import Path

from core.files import replacing
from core.problems import InputError, Progress, no_progress
from core.report.blocks import Plots, Report
from core.report.documents.html import report_html
from core.report.figure import Figure
from ui.plots.export import to_svg
from ui.report.pdf import report_pdf


def check_report_path(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".html", ".htm"):
        raise InputError(f"{path}: end the name in .pdf or .html, to choose the format.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Make it, or choose another.")


def write_report(report: Report, path: Path, progress: Progress = no_progress) -> None:
    check_report_path(path)
    content = report_pdf(report, progress) if path.suffix.lower() == ".pdf" else _html(report, progress)
    progress(1.0, "Saving the report")
    with replacing(path) as stream:
        stream.write(content)


def _html(report: Report, progress: Progress) -> bytes:
    figures = [figure for block in report.blocks if isinstance(block, Plots) for figure in block.figures]

    def draw(figure: Figure, width: int, height: int) -> str:
        progress(figures.index(figure) / len(figures), "Drawing the figures")
        return to_svg(figure, width, height)

    return report_html(report, draw).encode("utf-8")
