"""`jointenrich report`"""

import argparse
from pathlib import Path

from app.console import NO_RESULT, RESULT, complain, progress_bar, say, say_notices
from app.desktop import library_advice
from app.source import add_study_arguments, source_of
from core.problems import InputError, part_of
from core.report.documents.request import Kind, Request, has_data
from core.report.json_output import dumps, warnings_json
from ui.report.export import check_report_path, is_pdf, write_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE", help="ending in .pdf or .html")
    parser.add_argument(
        "--kind",
        choices=("design", "closed", "open"),
        help="by default closed (unblinded) if the study has data or looks, and else design",
    )
    parser.add_argument("--look", type=int, metavar="N", help="the look to report on; by default the last")
    parser.add_argument(
        "--patients-per-week",
        type=float,
        metavar="RATE",
        help="for the forecast: patients a week from now on, in the subgroups that still recruit; by default as lately",
    )
    parser.add_argument(
        "--no-simulation",
        action="store_true",
        help="do not simulate for a design report; a project's stored simulation is still used",
    )


def run(arguments: argparse.Namespace) -> int:
    as_pdf = is_pdf(arguments.out)
    if as_pdf and (advice := library_advice()):
        complain(advice)
        return NO_RESULT
    from core.report.documents.make import make_report

    check_report_path(arguments.out)
    source = source_of(arguments)
    kind: Kind = arguments.kind or ("closed" if has_data(source.study) else "design")
    if kind == "design" and (arguments.look, arguments.patients_per_week) != (None, None):
        raise InputError(
            "A design report has no look and no forecast. Leave out --look and --patients-per-week."
        )
    request = Request(kind, arguments.look, arguments.patients_per_week, not arguments.no_simulation)
    if as_pdf:
        from ui.report.fonts import start_offscreen

        start_offscreen()
    with progress_bar() as progress:
        report = make_report(source.view, request, part_of(progress, 0, 0.9), source.log)
        write_report(report, arguments.out, part_of(progress, 0.9, 1))
    if arguments.json:
        content = {"file": str(arguments.out), "kind": kind, "confidential": report.confidential}
        # The record tells of looks and of unblinding, which readers of an open report are not to learn.
        record = {} if kind == "open" else source.json()
        print(dumps(content | record | {"warnings": warnings_json(report.notices)}))
    else:
        print(f"{report.kind} written to {arguments.out}\n")
        say(report.marking if report.confidential else "")
        say_notices(notice for notice in report.notices if notice.prominent)
    return NO_RESULT if report.failed else RESULT
