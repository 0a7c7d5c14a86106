"""Projects to test with: typed summaries, and a simulated trial with files for two looks."""

import shutil
from dataclasses import replace

from core.record.looks import next_look, record
from core.record.plans import amend, lock
from core.record.project import new_project
from core.record.project_results import View
from core.record.shown_entries import analysis_seen
from core.study.file import load_study
from core.study.model import DesignInputs, Look, Study, Summary
from resources import FOLDER

FIXTURES = FOLDER.parent / "tests" / "fixtures"
INPUTS = DesignInputs(prevalence=(2 / 3, 1 / 3), log_hazard_ratio=-0.5, events_per_information=5.0)


def typed(first, se=0.33, events=46, second=None, **keys):
    others = {} if second is None else {"S2": Summary(second, 0.46, 24)}
    return Look(summary={"S1": Summary(first, se, events)} | others, **keys)


CONTINUES, FUTILE, WINS = (typed(first, second=0.05) for first in (-0.58, -0.255, -1.1))
FINAL = typed(-0.45, 0.16, 200)


def changed(study, analysis=None, **design):
    return replace(
        study, design=replace(study.design, **design), analysis=replace(study.analysis, **analysis or {})
    )


def locked(**design):
    return lock(new_project(Study(design=replace(INPUTS, **design))))


def with_looks(project, *looks):
    """Add these looks to the study, and record each."""
    for look in looks:
        project = project.with_study(replace(project.study, looks=(*project.study.looks, look)))
        project = recorded(project)
    return project


def recorded(project, reason=""):
    return record(project, next_look(project), reason)


def amended(project, analysis=None, **design):
    return amend(project, changed(project.study, analysis, **design), "A reason")


def analysed(project, study=None, **options):
    return View(project, study or project.study, **options).analyse(with_diagnostics=False)


def seen(project, study=None, **options):
    """After an analysis has been shown."""
    view = View(project, study or project.study, **options)
    analysis = view.analyse(with_diagnostics=False)
    return project.with_entry(analysis_seen(project, view.study, view.exploration, analysis))


def codes(result):
    return {notice.code for notice in result.notices}


def trial_in(folder):
    """A copy of the simulated trial. Its study has two looks, by cutoff, and leaves m to be calibrated."""
    shutil.copytree(FIXTURES / "format-1", folder, ignore=shutil.ignore_patterns("*.jointenrich"))
    return load_study(folder / "study.toml")


def first_look_recorded(study):
    study = changed(study, events_per_information=(5.14, 5.61))
    return recorded(lock(new_project(study)))


def drop_first_patients(folder, count=1):
    """Data cleaning, in a small way."""
    path = folder / "patients.csv"
    lines = path.read_text(encoding="utf-8").splitlines(keepends=True)
    path.write_text("".join([lines[0], *lines[1 + count :]]), encoding="utf-8")


def mapped(study, **tables):
    return replace(study, **{name: replace(getattr(study, name), **keys) for name, keys in tables.items()})


def with_look(study, number, **keys):
    looks = list(study.looks)
    looks[number - 1] = replace(looks[number - 1], **keys)
    return replace(study, looks=tuple(looks))


def edit_file(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


def swap_arms(folder):
    for old, new in ((",E,", ",X,"), (",C,", ",E,"), (",X,", ",C,")):
        edit_file(folder / "patients.csv", old, new)
