"""`jointenrich simulate`"""

import argparse
import math
from dataclasses import replace
from pathlib import Path

from app.console import INTERRUPTED, RESULT, progress_bar, say, say_notices, show
from app.source import Source, add_study_arguments, source_of
from core.problems import Cancelled, InputError
from core.record.project import StoredSimulation
from core.report.json_output import dumps, warnings_json
from core.report.simulation.export import check_export_path, export_simulation, export_sweep, export_trials
from core.report.simulation.json_output import nominal_json, simulation_json, sweep_json
from core.report.simulation.sentences import (
    nominal_sentence,
    simulation_detail,
    simulation_headline,
    sweep_headline,
)
from core.report.simulation.tables import (
    simulation_table,
    sweep_table,
)
from core.simulation.rehearsal import save_rehearsal
from core.study.model import Study
from core.workflow.nominal_alpha import TRIALS, find_nominal_alpha
from core.workflow.simulate import rehearse_trial, simulate_study
from core.workflow.sweep import grid, paper_points, sweep_study


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    """Those that the stress test has too."""
    add_study_arguments(parser)
    parser.add_argument("--trials", type=int, metavar="N", help="in place of the study's number of trials")
    parser.add_argument("--seed", type=int, metavar="N", help="in place of the study's seed")
    parser.add_argument(
        "--threads", type=int, metavar="N", help="one per core by default; results do not depend on it"
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="also write the results, as .csv or .xlsx")
    parser.add_argument(
        "--keep", action="store_true", help="store the results in the project, for its reports"
    )


def study_to_run(source: Source, arguments: argparse.Namespace) -> Study:
    """With those arguments applied. A bad name for the export is refused before the work, not after."""
    if arguments.out:
        check_export_path(arguments.out)
    given = {key: value for key in ("trials", "seed") if (value := getattr(arguments, key)) is not None}
    return replace(source.study, simulation=replace(source.study.simulation, **given))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument(
        "--recalibrate", action="store_true", help="calibrate the design anew at each point of a sweep"
    )
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--trials-out", type=Path, metavar="FILE", help="also write one row per trial")
    mode.add_argument(
        "--sweep", action="append", metavar="KEY=V1,V2", help="vary a scenario key; once or twice"
    )
    mode.add_argument(
        "--paper-scenarios", action="store_true", help="sweep the ten scenarios of Burdon, Baird and Jaki"
    )
    mode.add_argument(
        "--save-trial", nargs=2, metavar=("N", "FOLDER"), help="only save trial N, as CSV files and a study"
    )
    mode.add_argument(
        "--nominal-alpha",
        action="store_true",
        help=f"only find the nominal α that holds the real one; {TRIALS:,} trials a step, or --trials",
    )


def run(arguments: argparse.Namespace) -> int:
    source = source_of(arguments)
    if arguments.keep and (source.saved is None or arguments.save_trial):
        raise InputError("--keep stores a simulation or a sweep in a project. Name one, and no --save-trial.")
    study = study_to_run(source, arguments)
    if arguments.trials_out:
        check_export_path(arguments.trials_out)
    if arguments.sweep or arguments.paper_scenarios:
        return _sweep(source, study, arguments)
    if arguments.recalibrate:
        raise InputError("--recalibrate belongs to a sweep. Add --sweep or --paper-scenarios.")
    if arguments.nominal_alpha:
        return _nominal_alpha(study, arguments)
    return _save_trial(study, arguments) if arguments.save_trial else _simulate(source, study, arguments)


def _simulate(source: Source, study: Study, arguments: argparse.Namespace) -> int:
    with progress_bar() as progress:
        result = simulate_study(study, progress, arguments.threads)
    simulation = replace(result.simulation, notices=(*source.plan_notices(), *result.simulation.notices))
    if arguments.json:
        print(dumps(simulation_json(simulation) | source.json()))
    else:
        say(
            study.title,
            f"{simulation_headline(simulation, study.analysis.method)} {simulation_detail(simulation)}",
        )
        say_notices(simulation.notices)
        show(simulation_table(simulation))
    if arguments.out:
        export_simulation(simulation, arguments.out)
    if arguments.trials_out:
        with progress_bar() as progress:
            export_trials(result, arguments.trials_out, progress)
    if arguments.keep:
        source.keep(StoredSimulation(study, result.simulation))
    return INTERRUPTED if simulation.partial else RESULT


def _sweep(source: Source, study: Study, arguments: argparse.Namespace) -> int:
    points = paper_points() if arguments.paper_scenarios else grid(_axes(arguments.sweep))
    with progress_bar() as progress:
        sweep = sweep_study(study, points, arguments.recalibrate, progress, arguments.threads)
    notices = (*source.plan_notices(), *sweep.notices)
    if arguments.json:
        print(dumps(sweep_json(sweep) | {"warnings": warnings_json(notices)} | source.json()))
    else:
        say(study.title, sweep_headline(sweep, study.analysis.method))
        say_notices(notices)
        show(sweep_table(sweep))
    if arguments.out:
        export_sweep(sweep, arguments.out)
    if arguments.keep:
        source.keep(StoredSimulation(study, sweep=sweep))
    return INTERRUPTED if sweep.partial else RESULT


def _save_trial(study: Study, arguments: argparse.Namespace) -> int:
    number, folder = arguments.save_trial
    if not number.isdecimal() or arguments.out:
        raise InputError("--save-trial takes a trial's number, counted from 1, and a folder, and no --out.")
    with progress_bar() as progress:
        path = save_rehearsal(rehearse_trial(study, int(number), progress=progress), Path(folder))
    print(
        dumps({"study": str(path), "warnings": []}) if arguments.json else f"Saved trial {number} as {path}"
    )
    return RESULT


def _nominal_alpha(study: Study, arguments: argparse.Namespace) -> int:
    if arguments.out or arguments.keep:
        raise InputError(
            "--nominal-alpha gives one number, for design.nominal_alpha. It takes no --out or --keep."
        )
    try:
        with progress_bar() as progress:
            found = find_nominal_alpha(
                study, progress, arguments.threads, TRIALS if arguments.trials is None else arguments.trials
            )
    except Cancelled:
        raise KeyboardInterrupt from None
    if arguments.json:
        print(dumps(nominal_json(found)))
    else:
        use = (
            f"To use it, write nominal_alpha = {found.nominal_alpha} in [design]."
            if found.nominal_alpha
            else ""
        )
        say(study.title, nominal_sentence(found), use)
        say_notices(found.notices)
    return RESULT


def _axes(sweeps: list[str]) -> dict[str, list[float]]:
    axes: dict[str, list[float]] = {}
    for text in sweeps:
        key, _, listed = text.partition("=")
        try:
            values = [float(value) for value in listed.strip("[] ").split(",")]
        except ValueError:
            values = [math.nan]
        if not all(map(math.isfinite, values)) or key.strip() in axes:
            raise InputError(
                f"--sweep {text}: name each key once, with its numbers, such as association=0,0.4,0.8."
            )
        axes[key.strip()] = values
    return axes
