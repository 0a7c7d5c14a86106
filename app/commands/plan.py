"""`jointenrich plan`"""

import argparse
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from app.console import NO_RESULT, RESULT, complain, progress_bar, say, show, show_blocks
from app.desktop import library_advice
from app.source import add_study_arguments, source_at, source_of
from core.problems import InputError
from core.record.earlier import fit_earlier
from core.report.json_output import Json, dumps, warnings_json
from core.report.planning.view import planning_answer, planning_blocks, planning_report
from core.report.planning.words import suggestions_table
from core.simulation.scenario import experimental_share
from core.study.file import save_study
from core.study.keys import study_to_tables
from core.study.model import DesignInputs, Study
from core.study.populations import FULL
from core.workflow.planning.past import LINE, Planning
from core.workflow.planning.scenario import direction_notices, planned_scenario, suggested_sweep


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "STUDY is the earlier study, with its patients and samples; --set applies to it."
    add_study_arguments(parser)
    parser.add_argument(
        "--into", type=Path, metavar="STUDY", help="the study whose scenario takes the estimates"
    )
    parser.add_argument("--out", type=Path, metavar="NEW_STUDY", help="save that study as a new .toml file")
    parser.add_argument(
        "--trajectory",
        type=_trajectory,
        metavar="line|WEEKS",
        help="a straight line, or an early response of so many weeks; by default the one with the lowest AIC",
    )
    parser.add_argument(
        "--keep-effects", action="store_true", help="keep the scenario's own treatment effects"
    )
    parser.add_argument("--keep-visits", action="store_true", help="keep the scenario's own visits")
    parser.add_argument("--patients-per-week", type=_rate, metavar="RATE", help="the new trial's recruitment")
    parser.add_argument("--report", type=Path, metavar="FILE", help="draw the fit in a .pdf or .html file")


def run(arguments: argparse.Namespace) -> int:
    earlier, out = source_of(arguments), arguments.out
    if out:
        _check_out(out, arguments.into)
    if arguments.report:
        if advice := library_advice():
            complain(advice)
            return NO_RESULT
        from ui.report.export import check_report_path

        check_report_path(arguments.report)
    present = source_at(arguments.into).study if arguments.into else None
    with progress_bar() as progress:
        planning = fit_earlier(earlier.study, earlier.saved, progress, arguments.trajectory)
    present = present or _with_its_subgroups(planning)
    try:
        scenario = planned_scenario(planning, present, arguments.keep_effects, arguments.keep_visits)
        if arguments.patients_per_week:
            scenario = replace(scenario, patients_per_week=arguments.patients_per_week, recruitment_knots=())
        planned = replace(present, scenario=scenario)
        planning = replace(planning, notices=(*direction_notices(scenario, present), *planning.notices))
    except InputError as error:
        if error.key:  # a fault of the present study, and not of the fit
            raise
        planned = None
    suggested = suggested_sweep(planning, present, arguments.keep_effects) if planned else {}
    saved = out if planned else None
    if planned and saved:
        save_study(planned, saved)
    if arguments.report:
        _write_report(planning, arguments.report)
    if arguments.json:
        print(dumps(_json(planning, planned, suggested, saved)))
    else:
        show_blocks([planning_answer(planning), *planning_blocks(planning, with_figures=False)])
        show(suggestions_table(suggested, present.design.subgroups))
        drawn = f"The fit is drawn in {arguments.report}." if arguments.report else ""
        say(drawn or "To see the fit beside the data, add --report FILE.pdf." * planning.usable)
        say(*_outcome(planned, saved))
    return RESULT if planned else NO_RESULT


def _trajectory(text: str) -> float:
    if text == "line":
        return LINE
    with suppress(ValueError):
        if 0.1 <= float(text) <= 520:
            return float(text)
    raise argparse.ArgumentTypeError('give "line", or the weeks of the early response, from 0.1 to 520')


def _rate(text: str) -> float:
    with suppress(ValueError):
        if 0.001 <= float(text) <= 100_000:
            return float(text)
    raise argparse.ArgumentTypeError("give a rate from 0.001 to 100,000")


def _write_report(planning: Planning, path: Path) -> None:
    from ui.report.export import write_report
    from ui.report.fonts import start_offscreen

    start_offscreen()
    with progress_bar() as progress:
        write_report(planning_report(planning), path, progress)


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
    advice = f'To see how its design stands up to this biomarker, run: jointenrich stress "{saved}"'
    if planned.scenario.patients_per_week is None:
        advice = "Add the recruitment (scenario.patients_per_week) before simulating it or running its stress test."
    return [f"Saved {saved}. {planned.scenario.source}", advice]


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
        "trajectories": [
            {**_trajectory_json(weeks), **asdict(found)} for weeks, found in planning.candidates.items()
        ],
        **_trajectory_json(planning.trajectory),
        "scenario": planned and _scenario_json(planned),
        "suggested_sweep": suggested,
        "study": saved and str(saved),
        "warnings": warnings_json(planning.notices),
    }


def _scenario_json(planned: Study) -> Json:
    """Programs read the experimental share, so it is there even where it follows the allocation ratio."""
    return study_to_tables(planned)["scenario"] | {"experimental_share": experimental_share(planned)}


def _trajectory_json(weeks: float) -> Json:
    return {"trajectory": "line" if weeks == LINE else "response", "response_weeks": weeks or None}
