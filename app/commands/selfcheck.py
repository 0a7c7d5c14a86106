"""`jointenrich selfcheck`"""

import argparse
import json
import os
import time
from dataclasses import asdict
from pathlib import Path

from app.console import NO_RESULT, RESULT, progress_bar, say, show
from app.selfcheck.check import Section
from app.selfcheck.parts import PARTS, run_part, run_parts
from app.selfcheck.report import libraries, qualification_report, system, table_of, verdict
from app.source import add_json
from core.files import replacing
from core.paths import full_path
from core.problems import InputError, Notice
from core.report.blocks import Report
from core.report.drawing.html import report_html
from core.report.json_output import dumps, warnings_json

_NAME = "jointenrich-selfcheck.pdf"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help=f"the report, ending in .pdf or .html; by default {_NAME}"
    )
    add_json(parser)
    parser.add_argument("--part", choices=PARTS, help=argparse.SUPPRESS)


def run(arguments: argparse.Namespace) -> int:
    if arguments.part:
        print(json.dumps([asdict(section) for section in run_part(arguments.part)]))
        return RESULT
    path = arguments.out or _default_path()
    if path.suffix.lower() not in (".pdf", ".html") or not path.parent.is_dir():
        raise InputError(f"--out {path}: name a file that ends in .pdf or .html, in a folder that exists.")
    began = time.monotonic()
    with progress_bar() as progress:
        parts = run_parts(progress)
    sections, seconds = [section for part in parts.values() for section in part], time.monotonic() - began
    notices = []
    if path.suffix.lower() == ".pdf" and not all(section.passed for section in parts["window"]):
        path = path.with_suffix(".html")
        notices.append(Notice("report-as-html", "Drawing failed its checks, so the report is in HTML."))
    _write(qualification_report(sections, seconds), path)
    passed = all(section.passed for section in sections)
    if arguments.json:
        content = {"passed": passed, "verdict": verdict(sections), "seconds": seconds, "report": str(path)}
        about = {"system": system(), "libraries": libraries(), "warnings": warnings_json(notices)}
        print(dumps(content | about | {"sections": [_json(section) for section in sections]}))
    else:
        _print(sections)
        say(verdict(sections), *(notice.message for notice in notices))
        print(f"The report is {full_path(path)}")
    return RESULT if passed else NO_RESULT


def _default_path() -> Path:
    """In the working folder, unless that is the program's own or cannot be written."""
    here = Path.cwd()
    writable = os.access(here, os.W_OK) and not (here / "_internal").is_dir()
    return (here if writable else Path.home()) / _NAME


def _write(report: Report, path: Path) -> None:
    if path.suffix.lower() == ".pdf":
        from ui.report.export import write_report
        from ui.report.fonts import start_offscreen

        start_offscreen()
        write_report(report, path)
    else:
        # Without Qt, which may be what failed.
        with replacing(path) as stream:
            stream.write(report_html(report).encode("utf-8"))


def _print(sections: list[Section]) -> None:
    for section in sections:
        print(f"{'pass' if section.passed else 'FAIL'}  {section.title} ({len(section.checks)})")
    print()
    show(*(table_of(each.title, [check for check in each.checks if not check.passed]) for each in sections))


def _json(section: Section) -> dict[str, object]:
    checks = [asdict(check) | {"passed": check.passed} for check in section.checks]
    return {"title": section.title, "source": section.source, "checks": checks}
