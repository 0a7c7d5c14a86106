"""`jointenrich plan`"""

import argparse
from dataclasses import asdict, replace
from pathlib import Path

from app.console import NO_RESULT, RESULT, progress_bar, say, say_notices, show
from app.source import add_study_arguments, source_at, source_of
from core.problems import InputError
from core.record.earlier import fit_earlier
from core.report.json_output import Json, dumps, warnings_json
from core.report.planning.words import parameters_table, planning_headline, suggestions_table
from core.study.file import save_study
from core.study.keys import study_to_tables
from core.study.model import DesignInputs, Study
from core.study.populations import FULL
from core.workflow.planning import Planning, planned_scenario, suggested_sweep


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "STUDY is the earlier study, with its patients and samples; --set applies to it."
    add_study_arguments(parser)
    parser.add_argument(
        "--into", type=Path, metavar="STUDY", help="the study whose scenario takes the estimates"
    )
    parser.add_argument("--out", type=Path, metavar="NEW_STUDY", help="save that study as a new .toml file")


def run(arguments: argparse.Namespace) -> int:
    earlier, out = source_of(arguments), arguments.out
    if out:
        _check_out(out, arguments.into)
    present = source_at(arguments.into).study if arguments.into else None
    with progress_bar() as progress:
        planning = fit_earlier(earlier.study, earlier.saved, progress)
    present = present or _with_its_subgroups(planning)
    try:
        planned = replace(present, scenario=planned_scenario(planning, present))
    except InputError as error:
        if error.key:  # a fault of the present study, and not of the fit
            raise
        planned = None
    suggested = suggested_sweep(planning, present) if planned else {}
    saved = out if planned else None
    if planned and saved:
        save_study(planned, saved)
    if arguments.json:
        print(dumps(_json(planning, planned, suggested, saved)))
    else:
        say(planning.origin, planning_headline(planning))
        say_notices(planning.notices)
        show(parameters_table(planning), suggestions_table(suggested, present.design.subgroups))
        say(*_outcome(planned, saved))
    return RESULT if planned else NO_RESULT


def _check_out(out: Path, into: Path | None) -> None:
    if into is None:
        raise InputError("--out saves a copy of a study with the new scenario. Name that study with --into.")
    if out.suffix.lower() != ".toml" or out.exists():
        raise InputError(f"--out {out}: name a file that ends in .toml and does not exist yet.")


def _with_its_subgroups(planning: Planning) -> Study:
    names = tuple(name for name in planning.fits if name != FULL)
    return Study(design=DesignInputs(subgroups=names)) if names else Study()


def _outcome(planned: Study | None, saved: Path | None) -> list[str]:
    if planned is None or planned.scenario is None:
        return ["No scenario was made."]
    if saved is None:
        return ["To save these estimates as a study's scenario, add --into STUDY --out NEW_STUDY."]
    unfinished = planned.scenario.patients_per_week is None
    advice = "Add the recruitment (scenario.patients_per_week) and the visits before simulating."
    return [f"Saved {saved}. {planned.scenario.source}", advice * unfinished]


def _json(
    planning: Planning, planned: Study | None, suggested: dict[str, list[float]], saved: Path | None
) -> Json:
    populations = {
        name: {
            "status": fit.estimate.status
            if fit.estimate.model is None
            else "ok"
            if fit.parameters
            else "unusable",
            "patients": len(fit.cohort),
            "events": fit.estimate.events,
            "parameters": {key: asdict(parameter) for key, parameter in fit.parameters.items()},
        }
        for name, fit in planning.fits.items()
    }
    return {
        "populations": populations,
        "knots": planning.knots,
        "scenario": planned and study_to_tables(planned)["scenario"],
        "suggested_sweep": suggested,
        "study": saved and str(saved),
        "warnings": warnings_json(planning.notices),
    }
