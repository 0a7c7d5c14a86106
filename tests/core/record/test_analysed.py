import datetime
from dataclasses import fields, replace

import pytest

from core.data.load import load_look
from core.problems import InputError
from core.record.analysed import FILE_KEYS, LAYOUT_KEYS
from core.record.counts import Hidden
from core.record.looks import next_look
from core.record.plans import amend, change_analysed, lock
from core.record.project import new_project
from core.record.project_results import View
from core.record.shown_entries import data_seen
from core.study.mapping import PatientsSource, SamplesSource
from core.workflow.results import LookError
from tests.core.record.every_key import another
from tests.core.record.projects import (
    analysed,
    changed,
    codes,
    drop_first_patients,
    edit_file,
    mapped,
    recorded,
    seen,
    trial_in,
    with_look,
)

EARLIER = datetime.date(2025, 11, 1)


@pytest.fixture
def study(tmp_path):
    whole = changed(trial_in(tmp_path / "trial"), events_per_information=6.09)
    return replace(whole, looks=whole.looks[:1])


@pytest.fixture
def locked(study):
    return lock(new_project(study))


@pytest.mark.parametrize(
    ("table", "key"),
    [
        (table, field.name)
        for table, kind in (("patients", PatientsSource), ("samples", SamplesSource))
        for field in fields(kind)
        if field.name not in ("event", "arm", "subgroup")
    ],
)
def test_a_key_of_the_mapping_either_says_where_the_data_lie_or_is_locked(table, key, locked):
    study = replace(locked.study, **{table: another(getattr(locked.study, table), key)})
    expected = [] if key in (*FILE_KEYS, *LAYOUT_KEYS) else [f"{table}.{key}"]
    assert [change.key for change in locked.analysed_departures(study)] == expected


def test_codes_are_locked_and_their_spelling_and_column_are_not(locked):
    def departures(name, **keys):
        coding = replace(getattr(locked.study.patients, name), **keys)
        return [c.key for c in locked.analysed_departures(mapped(locked.study, patients={name: coding}))]

    assert departures("event", values=(1, 2)) == ["patients.event.values"]
    assert departures("subgroup", values={"S1": (2,), "S2": (1,)}) == ["patients.subgroup.values"]
    assert not departures("event", values=("1.0",), column="DEAD", censored=(0, 9))
    assert not departures("arm", experimental=(" e",))


def test_a_change_is_logged_with_both_values_and_marked_only_after_unblinding(locked):
    study = mapped(locked.study, samples={"not_detected": 0.5})
    early, late = (change_analysed(project, study, "") for project in (locked, seen(locked)))
    for project in (early, late):
        assert "samples.not_detected from not given to 0.5" in project.log[-1].text
        assert "No reason was given" in project.log[-1].text and not project.departures(study)
    assert not early.marks and "not-detected value" in late.marks[0].message
    assert len(change_analysed(late, locked.study, "Back").marks) == 2


def test_an_unlogged_change_is_exploration_and_can_be_reverted_or_amended(locked):
    project = seen(locked)
    study = with_look(mapped(project.study, patients={"where": {"subgroup": (1, 2)}}), 1, final=True)
    exploring = project.with_study(study)
    assert exploring.study == project.study and "exploration" in codes(analysed(project, study))
    with pytest.raises(InputError, match=r"looks\.1\.final from no to yes"):
        next_look(exploring)
    done = recorded(amend(exploring, study, "The sponsor ends the trial"))
    assert done.looks[0].result.last and done.marks and len(done.plans) == 1


def test_a_look_is_free_until_its_own_result_is_seen(locked):
    assert not change_analysed(locked, with_look(locked.study, 1, cutoff=EARLIER), "").marks
    project = recorded(locked)
    second = replace(project.study.looks[0], cutoff=datetime.date(2028, 7, 18))
    project = project.with_study(replace(project.study, looks=(*project.study.looks, second)))
    later = with_look(project.study, 2, cutoff=datetime.date(2028, 8, 1), final=True)
    assert change_analysed(project, later, "").log == project.log
    assert (
        change_analysed(seen(project), later, "")
        .marks[0]
        .message.startswith("Type I error not guaranteed from look 2 on")
    )


def test_an_exploration_fixes_the_looks_as_the_project_has_them(locked):
    explored = with_look(locked.study, 1, final=True)
    project = seen(locked, explored, overridden=True)
    assert not project.departures(locked.study) and change_analysed(project, explored, "").marks


def test_a_mapping_that_comes_after_the_lock_is_fixed_when_it_is_first_seen(study):
    project = lock(new_project(replace(study, patients=None, samples=None)))
    project = change_analysed(project, study, "")
    weeks, root = mapped(study, patients={"unit": "weeks"}), mapped(study, samples={"transform": "sqrt"})
    assert not project.departures(weeks)
    project = project.with_entry(data_seen(project, study, load_look(study)))
    assert project.departures(weeks) and not project.departures(root)
    assert seen(project).departures(root)


def test_a_change_between_a_result_and_the_lock_is_marked_at_the_lock(study):
    project = seen(new_project(study))
    assert not lock(project).marks
    done = lock(project.with_study(with_look(study, 1, cutoff=EARLIER)))
    assert done.plan.unguarded == ("cutoff of look 1",) and "to 2025-11-01" in done.log[-1].text
    assert not done.departures(done.study)


def test_renamed_columns_are_free_but_other_columns_of_the_same_file_are_marked(locked, tmp_path):
    path = tmp_path / "trial" / "patients.csv"
    project = seen(locked)
    edit_file(path, ",days,", ",os,")
    assert not recorded(project.with_study(mapped(project.study, patients={"time": "os"}))).marks
    header, *rows = path.read_text(encoding="utf-8").splitlines()
    rows = [f"{row},{int(row.split(',')[4]) + 30}" for row in rows]
    path.write_text("\n".join([f"{header},pfs", *rows]), encoding="utf-8")
    project = seen(locked.with_study(mapped(locked.study, patients={"time": "os"})))
    project = project.with_study(mapped(project.study, patients={"time": "pfs"}))
    assert "columns-changed" in codes(analysed(project))
    assert "from look 1 on" in recorded(project).marks[0].message


def test_a_new_transfer_for_a_look_that_was_seen_is_on_the_record(locked, tmp_path):
    project = seen(locked)
    drop_first_patients(tmp_path / "trial")
    done = recorded(project)
    assert "look-seen-before" in codes(analysed(project))
    assert "first been seen with other data" in done.log[-1].text and not done.marks
    assert "look-seen-before" in codes(analysed(done))


def test_a_hidden_look_gives_its_events_and_no_result(locked):
    with pytest.raises(Hidden, match="Look 1 has 56 events in S1, 100% of the 56 planned"):
        View(locked, locked.study, hidden_from=0).analyse()
    project = recorded(locked)
    study = replace(project.study, looks=(*project.study.looks, replace(project.study.looks[0], cutoff=None)))
    with pytest.raises(LookError) as refusal:
        View(project, study, hidden_from=1).analyse(with_diagnostics=False)
    counts = refusal.value.__cause__.counts
    assert len(refusal.value.partial.looks) == 1 and counts.last
    assert counts.events == analysed(project, with_look(study, 2, final=True)).looks[1].events
