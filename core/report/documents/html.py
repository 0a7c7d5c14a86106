"""A report as one HTML file."""

from core.report.blocks import Report
from core.report.drawing import html


def report_html(report: Report, _draw: object = None) -> str:
    return html.report_html(report)
