"""Small real jobs that between them use every kernel, in every form that a user's work will ask for.

Numba compiles a kernel anew for each combination of argument types, which only running the callers shows.
The build fails if a kernel is left out, and `packaging/try_bundle.py` fails if a form is.
"""

import gc
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import core
import resources
from core.relaunch import Part
from core.study.methods import JOINT_MODEL, METHODS
from core.study.model import Study

PARTS = {
    "joint-model": Part("the joint model"),
    "estimators": Part("the estimators and file readers"),
    "design": Part("the boundaries"),
    "simulation": Part("the simulator", ("design", "estimators")),
    "reports": Part("the diagnostics", ("design", "estimators")),
    "joint-trials": Part("the joint model's trials", ("joint-model", "simulation")),
}

_EXAMPLES = (resources.EXAMPLE, resources.GUIDED_EXAMPLE)
_FEW_TRIALS = "simulation.trials=8"
_EXTENSIONS = ("analysis.trajectory=response", "analysis.below_limit=censored")


def run_part(name: str) -> None:
    gc.set_threshold(200_000)  # the compiler makes objects by the million, and keeps them
    jobs = {
        "joint-model": _fit_joint_models,
        "estimators": _read_and_fit,
        "design": _design_and_decide,
        "simulation": _simulate,
        "reports": _report,
        "joint-trials": _simulate_joint_trials,
    }
    jobs[name]()


def _studies(*overrides: str) -> Iterator[Study]:
    return (core.load_study(example, overrides) for example in _EXAMPLES)


def _fit_joint_models() -> None:
    for extensions in ((), _EXTENSIONS):
        core.fit_study(core.load_study(resources.EXAMPLE, [f"analysis.method={JOINT_MODEL}", *extensions]))


def _read_and_fit() -> None:
    from app.selfcheck.readers import check_readers

    list(check_readers())
    _read_large_json()
    for method in METHODS:
        if method != JOINT_MODEL:
            for study in _studies(f"analysis.method={method}"):
                core.fit_study(study)


def _read_large_json() -> None:
    """Only a large one is worth a kernel."""
    from core.data.formats.files import read_table
    from core.study.mapping import TableSource

    rows, columns = 10_000, [{"name": f"C{number}"} for number in range(300)]
    content = {"records": rows, "columns": columns, "rows": [[0] * len(columns)] * rows}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (file := Path(folder, "large.json")).write_text(json.dumps(content), encoding="utf-8")
        read_table(TableSource(file=str(file))).column(0)


def _design_and_decide() -> None:
    from app.selfcheck.cases import check_cases
    from core.design.threshold.characteristics import error_plane, power_curve

    list(check_cases("design"))
    design = core.design_study(core.load_study(resources.EXAMPLE))
    power_curve(design, 3)
    error_plane(design, points=3)


def _simulate() -> None:
    from core.simulation.preview import preview
    from core.workflow.design import calibrate_study
    from core.workflow.simulate import rehearse_trial
    from core.workflow.stress import stress_study
    from core.workflow.timeline import timeline_of

    for study in _studies(_FEW_TRIALS):
        core.simulate_study(study)
        stress_study(study, both_kinds=True)
        rehearse_trial(study, 1)
        preview(study)
        timeline_of(study, core.design_study(study))
    calibrate_study(core.load_study(resources.EXAMPLE))


def _report() -> None:
    from app.source import Source
    from core.report.documents.make import make_report
    from core.report.documents.request import Request

    for study in _studies():
        for request in (Request("design", simulate=False), Request("closed"), Request("open")):
            make_report(Source(study).view, request)
    _take_rare_paths()


def _take_rare_paths() -> None:
    from core.data.load import load_look
    from core.diagnostics.residuals import response_influence

    # With no event the planned method fails, and the fallback is tried.
    no_events = ["patients.event.values=['None']", "patients.event.censored=['Alive', 'Dead']"]
    core.analyse_study(core.load_study(resources.EXAMPLE, no_events))
    guided = core.load_study(resources.GUIDED_EXAMPLE)
    committee = [f"looks.1.keep={list(guided.design.subgroups)}", "looks.1.reason=Given"]
    core.analyse_study(core.load_study(resources.GUIDED_EXAMPLE, committee))
    # Only a large trial's patients are screened by their influence.
    response_influence(load_look(guided).cohort, guided.analysis)


def _simulate_joint_trials() -> None:
    from core.workflow.design import implied_rmst_difference

    implied_rmst_difference(core.load_study(resources.EXAMPLE))
    joint = [
        f"analysis.method={JOINT_MODEL}",
        f'simulation.methods=["{JOINT_MODEL}"]',
        "design.events=[50, 200]",
    ]
    core.simulate_study(
        core.load_study(resources.EXAMPLE, [*joint, "design.rmst_difference=0.3", _FEW_TRIALS])
    )
