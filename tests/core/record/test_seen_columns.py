"""A column may be renamed freely. To read another one, once a result was seen, brings the mark."""

import csv
import datetime
from dataclasses import replace

import pytest

from core.record.plans import lock
from core.record.project import new_project
from core.record.project_results import View
from core.record.shown_entries import fit_seen
from tests.core.data.forms import write_csv
from tests.core.record.projects import (
    CONTINUES,
    WINS,
    analysed,
    changed,
    codes,
    drop_first_patients,
    edit_file,
    locked,
    mapped,
    recorded,
    seen,
    trial_in,
    with_look,
)


@pytest.fixture
def project(tmp_path):
    """Its samples have a second assay, and a copy of the first."""
    study = changed(trial_in(tmp_path / "trial"), events_per_information=(5.14, 5.61))
    path = tmp_path / "trial" / "samples.csv"
    header, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    write_csv(path, [[*header, "other", "copy"], *([*row, 1.1 * float(row[2]), row[2]] for row in rows)])
    return lock(new_project(replace(study, looks=study.looks[:1])))


def reading(project, column):
    return project.with_study(mapped(project.study, samples={"value": column}))


def test_a_column_that_was_explored_and_then_taken_is_marked(project):
    project = reading(seen(project, reading(project, "other").study, overridden=True), "other")
    assert "columns-changed" in codes(analysed(project))
    assert "from look 1 on" in recorded(project).marks[0].message


def test_estimates_from_all_the_data_fix_the_columns_too(project):
    data = View(project, project.study).load(None)
    project = project.with_entry(fit_seen(project, project.study, (), data))
    assert recorded(reading(project, "other")).marks


@pytest.mark.parametrize(("year", "fixed"), [(2025, True), (2040, False)])
def test_they_fix_a_look_that_lies_within_those_data(project, year, fixed):
    project = project.with_study(with_look(project.study, 1, cutoff=datetime.date(year, 12, 27)))
    project = project.with_entry(
        fit_seen(project, project.study, (), View(project, project.study).load(None))
    )
    assert bool(project.departures(with_look(project.study, 1, final=True))) == fixed


def test_a_choice_that_the_design_ignores_is_not_logged_as_made(project):
    done = recorded(project.with_study(with_look(project.study, 1, keep=("S2",), reason="A wish")))
    assert done.looks[0].result.selected == "S1" and "committee" not in done.log[-1].text


def test_a_new_transfer_does_not_hide_another_column(project, tmp_path):
    project = seen(project)
    drop_first_patients(tmp_path / "trial")
    assert recorded(reading(project, "other")).marks
    assert not recorded(reading(project, "copy")).marks
    edit_file(tmp_path / "trial" / "samples.csv", ",value,", ",vaf,")
    assert not recorded(reading(project, "vaf")).marks


def test_before_any_result_the_columns_are_free(project):
    assert not recorded(reading(project, "other")).marks


def test_typed_summaries_that_change_after_they_were_seen_are_on_the_record():
    project = locked()
    project = seen(project.with_study(replace(project.study, looks=(CONTINUES,))))
    assert "look-seen-before" not in codes(analysed(project))
    project = project.with_study(replace(project.study, looks=(WINS,)))
    assert "first been seen with other data" in recorded(project).log[-1].text
