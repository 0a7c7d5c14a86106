"""Writing a report, in the format that the file's name asks for. A PDF needs a QApplication; HTML needs no Qt."""

from pathlib import Path

from core.files import replacing
from core.problems import InputError, Progress, no_progress
from core.report.blocks import Report


def check_report_path(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".html", ".htm"):
        raise InputError(f"{path}: end the name in .pdf or .html, to choose the format.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Make it, or choose another.")


def is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def write_report(report: Report, path: Path, progress: Progress = no_progress) -> None:
    check_report_path(path)
    if is_pdf(path):
        from ui.report.pdf import report_pdf

        content = report_pdf(report, progress)
    else:
        from core.report.drawing.html import report_html

        content = report_html(report, progress).encode("utf-8")
    progress(1.0, "Saving the report")
    with replacing(path) as stream:
        stream.write(content)
