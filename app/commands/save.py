"""`jointenrich save`"""

import argparse
from dataclasses import replace
from pathlib import Path

from app.console import RESULT, progress_bar, say
from app.outcome import report_change
from app.source import Source, add_reason, add_study_arguments, project_at, source_of
from core.paths import full_path
from core.problems import InputError, Progress
from core.record.archive import SUFFIX, is_project
from core.record.plans import change_analysed
from core.record.project import Project, new_project
from core.record.sources import missing_copies, with_copies
from core.record.store import Saved, change_project, save_project, update_project
from core.report.json_output import dumps
from core.study.file import save_study
from core.study.model import Study
from core.workflow.simulate import with_settled_design

_SETTLED = ("events_per_information", "rmst_difference")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_study_arguments(parser)
    parser.add_argument(
        "target",
        type=Path,
        metavar="PROJECT",
        help=f"a {SUFFIX} file to make, or to give this study's data and looks; or a new .toml file",
    )
    add_reason(parser, "why what is analysed changes, if it does", required=False)


def run(arguments: argparse.Namespace) -> int:
    source, target = source_of(arguments), arguments.target
    if not is_project(target):
        if target.suffix.lower() != ".toml" or target.exists():
            raise InputError(
                f"{target}: name a project, which ends in {SUFFIX}, or a new file ending in .toml."
            )
        save_study(source.study, target)
        if arguments.json:
            print(dumps({"study": str(target), "warnings": []}))
        else:
            say(f"Saved the study alone as {target}, with no data, record or log.")
        return RESULT
    with progress_bar() as progress:
        saved, logged = _save(source, target, arguments.reason, progress)
    changes = [entry.text for entry in saved.project.log[logged:] if entry.action == "changed"]
    done = " ".join([f"Saved {target}.", *changes])
    return report_change(saved, done, arguments.json, missing_copies(saved.project))


def _save(source: Source, target: Path, reason: str, progress: Progress) -> tuple[Saved, int]:
    """Also gives the length of the log before."""

    def taking(project: Project) -> Project:
        return with_copies(change_analysed(project, _agreeing(project, source.study), reason), progress)

    if not target.exists():
        project = source.project or new_project(source.study)
        return save_project(taking(project), target, replace_unlocked=False), len(project.log)
    if source.saved and source.saved.path != full_path(target):
        raise InputError(f"{target} is another project, with a log of its own. Choose a new name.")
    if source.saved:  # Its study was read before any other writer's change, which it must not undo.
        return change_project(source.saved, taking), len(source.saved.project.log)
    before = project_at(target)
    return update_project(before, taking), len(before.project.log)


def _agreeing(project: Project, study: Study) -> Study:
    # The study file that a plan was locked from still leaves its m to be calibrated.
    if project.plan:
        settled = with_settled_design(study, project.plan.design).design
        unset = {key: getattr(settled, key) for key in _SETTLED if getattr(study.design, key) is None}
        study = replace(study, design=replace(study.design, **unset))
    if changes := project.contradictions(study):
        raise InputError(
            f"The study departs from the project's record: {'; '.join(changes)}. Nothing was saved. A locked "
            "plan changes only by `jointenrich amend`, and a recorded look only by `jointenrich withdraw`."
        )
    return study
