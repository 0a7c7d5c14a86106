"""Projects in which the release of format 1 logged results that it had shown. Never write them again."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from core.record.opened import Opened
from core.record.plans import change_analysed, lock
from core.record.store import open_project
from tests.core.record.projects import changed, mapped, recorded, trial_in, with_look


@pytest.fixture
def copy(tmp_path):
    trial_in(tmp_path / "trial")
    folder = Path(__file__).with_name("seen-in-format-1")
    return lambda name: Path(shutil.copy(folder / f"{name}.jointenrich", tmp_path / "trial"))


def test_what_was_shown_then_is_not_logged_again(copy):
    locked, unlocked = copy("locked"), copy("unlocked")
    before = [path.read_bytes() for path in (locked, unlocked)]
    Opened.at(locked).analyse()
    Opened.at(locked, ["analysis.ties=efron"]).analyse()
    Opened.at(locked, ["design.power=0.8"]).design()
    Opened.at(unlocked).fit()
    assert [path.read_bytes() for path in (locked, unlocked)] == before


def test_the_plan_that_was_on_screen_then_is_still_compared_at_the_lock(copy):
    project = open_project(copy("unlocked")).project
    assert not lock(project).marks
    for design, label in (({"power": 0.8}, "power"), ({"allocation_ratio": 2.0}, "allocation ratio")):
        study = changed(project.study, events_per_information=5.0, **design)
        assert label in lock(project.with_study(study)).plan.unguarded


def test_what_it_analysed_is_fixed_and_stays_so_in_format_2(copy):
    opened = Opened.at(copy("locked"))
    opened.fit()
    project = open_project(opened.saved.path).project
    assert project.log[-1].text.startswith("Saw estimates") and not recorded(project).marks
    for study in (
        mapped(project.study, samples={"transform": "sqrt"}),
        with_look(project.study, 2, final=True),
    ):
        assert change_analysed(project, study, "").marks
    assert not change_analysed(project, replace(project.study, title="Another"), "").marks
