import datetime
import hashlib
import shutil
from dataclasses import replace

import pytest

from core import analyse_study, fit_study
from core.problems import InputError
from core.record.looks import NoDecision, next_look, record
from core.record.plans import change_analysed, lock
from core.record.project import new_project
from core.record.project_results import View
from core.record.shown_entries import analysis_seen
from core.record.sources import missing_copies, with_copies
from core.record.store import open_project, save_project
from core.study.model import Look
from tests.core.record.projects import (
    CONTINUES,
    FINAL,
    FUTILE,
    WINS,
    amended,
    analysed,
    changed,
    codes,
    drop_first_patients,
    first_look_recorded,
    locked,
    recorded,
    trial_in,
    typed,
    with_looks,
)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "trial"


@pytest.fixture
def project(folder):
    return first_look_recorded(trial_in(folder))


def test_a_record_agrees_with_the_plain_analysis_and_names_its_sources(project, folder):
    assert [look.result for look in recorded(project).looks] == list(analyse_study(project.study).looks)
    sources = {source.name: source.sha256 for source in project.data[project.looks[0].data].about.sources}
    assert sources == {
        path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.glob("*.csv")
    }


def test_cleaned_data_leave_a_recorded_look_alone_and_reach_the_next(project, folder):
    before = analysed(project)
    drop_first_patients(folder, 6)
    after, afresh = analysed(project), analyse_study(project.study)
    assert after.looks[0] == before.looks[0] != afresh.looks[0]
    assert len(after.evidence[0].data.cohort) == len(afresh.evidence[0].data.cohort) + 6
    assert after.looks[1].populations == afresh.looks[1].populations != before.looks[1].populations
    assert after.looks[1].efficacy != afresh.looks[1].efficacy
    assert "source-changed" in codes(after) - codes(before)


def test_a_project_opens_whole_without_its_files(project, folder, tmp_path):
    expected, fit = analysed(project), fit_study(project.study)
    earlier = replace(project.study, looks=(Look(project.study.looks[0].cutoff - datetime.timedelta(20)),))
    explored = analysed(project, earlier)
    save_project(with_copies(project), folder / "a.jointenrich")
    shutil.move(folder / "a.jointenrich", tmp_path / "b.jointenrich")
    shutil.rmtree(folder)
    for name in ("c", "d"):  # Saving there loses nothing either.
        moved = open_project(tmp_path / "b.jointenrich").project
        shutil.move(
            save_project(with_copies(moved), tmp_path / f"{name}.jointenrich").path,
            tmp_path / "b.jointenrich",
        )
    found = analysed(moved)
    assert found.looks == expected.looks and "stored-copy" in codes(found) and not missing_copies(moved)
    counts = [
        [(a.read, a.used, a.left_out) for a in one.evidence[1].data.accounts] for one in (found, expected)
    ]
    assert counts[0] == counts[1] != []
    assert View(moved, moved.study).fit()[0].populations == fit.populations
    assert analysed(moved, replace(moved.study, looks=earlier.looks)).looks[0].z == pytest.approx(
        explored.looks[0].z
    )
    assert recorded(moved).looks[1].result == expected.looks[1]


def test_a_look_whose_files_cannot_be_read_is_reported_as_having_no_copy(project):
    study = replace(project.study, looks=(project.study.looks[0], Look(patients="/no/such.csv")))
    assert [notice.code for notice in missing_copies(with_copies(project.with_study(study)))] == [
        "data-not-copied"
    ]


def test_exploration_is_labelled_uses_the_stored_data_and_changes_nothing(project, folder):
    study = replace(changed(project.study, {"method": "cox"}), looks=project.study.looks[:1])
    expected = analyse_study(study).looks
    drop_first_patients(folder, 6)
    found = analysed(project, study)
    assert found.looks == expected and found.notices[0].code == "exploration" and found.notices[0].prominent
    exploring = project.with_study(study)
    assert exploring.looks == project.looks and exploring.study.analysis == project.study.analysis
    with pytest.raises(InputError, match="exploration cannot be recorded"):
        next_look(exploring)


def test_an_overridden_mapping_is_explored_but_a_changed_one_waits_for_the_next_look(project):
    study = replace(project.study, patients=replace(project.study.patients, arm=swapped(project.study)))
    z = project.looks[0].result.populations["S1"].z
    explored = analysed(project, replace(study, looks=study.looks[:1]), overridden=True)
    assert explored.looks[0].populations["S1"].z == pytest.approx(-z) and "exploration" in codes(explored)
    with pytest.raises(InputError, match="exploration cannot be recorded"):
        next_look(project.with_study(study))
    edited = recorded(change_analysed(project, study, "Recoded"), "The first transfer was wrong")
    assert edited.looks[0] == project.looks[0] and "mapping-changed" in codes(edited.looks[1].result)
    assert "patients.arm" in edited.log[-1].text


def swapped(study):
    arm = study.patients.arm
    return replace(arm, experimental=arm.control, control=arm.experimental)


def test_each_distinct_exploration_is_logged_once_and_the_record_never():
    project = with_looks(locked(), CONTINUES)
    assert analysis_seen(project, project.study, (), analysed(project)) is None
    for power in (0.8, 0.85, 0.8):
        study = changed(project.study, power=power)
        project = project.with_entry(
            analysis_seen(project, study, project.departures(study), analysed(project, study))
        )
    assert [entry.action for entry in project.log[3:]] == ["explored", "explored"]


def test_the_log_holds_no_identifier_and_no_estimate(project):
    patients = replace(project.study.patients, where={"id": tuple(f"P{n:04d}" for n in range(1, 900))})
    study = replace(project.study, patients=patients, looks=(typed(-0.5812, second=0.0543),))
    view = View(project, study, overridden=True)
    logged = repr(project.with_entry(analysis_seen(project, study, view.exploration, view.analyse())).log)
    assert "patients.where" in logged and not any(text in logged for text in ("P0001", "0.5812", "0.0543"))


def test_an_exploration_that_stops_sooner_says_so():
    project = with_looks(locked(), CONTINUES, FINAL)
    found = analysed(project, changed(project.study, threshold=2.0, events=(46, 200)))
    assert len(found.looks) == 1 and {"exploration", "exploration-stops-earlier"} <= codes(found)


def test_an_exploration_that_does_not_stop_leaves_out_the_over_run():
    project = with_looks(locked(), FUTILE, typed(-0.3, 0.3, 52, overrun=True))
    found = analysed(project, changed(project.study, futility="none"))
    assert found.looks[-1].decision == "continue" and not found.overruns
    assert "exploration-goes-on" in codes(found)


def test_going_past_a_non_binding_bound_is_on_the_record():
    project = with_looks(locked(futility="non-binding"), FUTILE, typed(-0.45, 0.16, 205))
    assert "past the non-binding futility bound of look 1" in project.log[-1].text
    assert "futility-overruled" in codes(project.looks[1].result)


def test_an_overrun_is_recorded_and_the_decision_stands():
    project = with_looks(locked(), WINS, typed(-0.7, 0.31, 52, overrun=True))
    found = analysed(project)
    assert [look.decision for look in found.looks] == ["efficacy"] and found.overruns[0].reverses
    assert found.overruns[0].look == project.looks[1].result and "over-run of look 1" in project.log[-1].text


def test_a_recorded_look_keeps_the_evidence_of_its_own_plan(project):
    one = replace(project.study, looks=project.study.looks[:1])
    project = project.with_study(one)
    assert (
        analysed(amended(project, {"ties": "efron"})).evidence[0].methods
        == analysed(project).evidence[0].methods
    )


def test_what_cannot_be_recorded(folder):
    study = changed(trial_in(folder), events_per_information=5.0)
    with pytest.raises(InputError, match="Lock the plan"):
        next_look(new_project(study))
    with pytest.raises(NoDecision):
        next_look(lock(new_project(replace(study, looks=(Look(datetime.date(2024, 2, 15)),)))))
    project = lock(new_project(study))
    look = next_look(project)
    with pytest.raises(InputError, match="has changed"):
        record(record(project, look), look)
    with pytest.raises(InputError, match="Add the next"):
        next_look(with_looks(locked(), CONTINUES))
