from dataclasses import replace

import pytest

from core.problems import InputError
from core.record.life import note, overrule, stop, withdraw
from core.record.plans import change_analysed
from core.record.project_results import View
from core.record.store import open_project, save_project
from core.record.verify import verify_project
from core.report.record.history import life_blocks, view_at
from tests.core.record.projects import (
    CONTINUES,
    FINAL,
    FUTILE,
    WINS,
    amended,
    analysed,
    codes,
    first_look_recorded,
    locked,
    mapped,
    recorded,
    seen,
    trial_in,
    typed,
    with_look,
    with_looks,
)


def verified(project, tmp_path):
    path = save_project(project, tmp_path / "trial.jointenrich").path
    assert open_project(path).project == project
    found = verify_project(path)
    assert found.passed
    return [check.name for check in found.checks]


def test_a_withdrawn_look_stays_counts_as_seen_and_can_be_recorded_again(tmp_path):
    project = withdraw(with_looks(locked(), WINS), "Typed wrongly")
    assert not project.looks and not project.ended and project.withdrawn[0].result.decision == "efficacy"
    assert "look-withdrawn" in codes(analysed(project)) and not project.marks
    assert amended(project, power=0.8).marks
    assert change_analysed(project, with_look(project.study, 1, final=True), "").marks
    project = with_looks(recorded(project.with_study(replace(project.study, looks=(CONTINUES,)))), FINAL)
    assert [look.result.decision for look in project.looks] == ["continue", "efficacy"]
    assert verified(project, tmp_path)[3:] == ["Look 1 (withdrawn)", "Look 1", "Look 2"]


def test_a_withdrawn_look_keeps_its_data_where_its_files_are_gone(tmp_path):
    project = first_look_recorded(trial_in(tmp_path / "trial"))
    (tmp_path / "trial" / "patients.csv").unlink()
    assert recorded(withdraw(project, "Too soon")).looks[0].result == project.looks[0].result


def test_an_over_run_that_was_seen_cannot_become_the_final_look_unmarked():
    project = with_looks(locked(futility="non-binding"), FUTILE)
    project = seen(
        project.with_study(replace(project.study, looks=(FUTILE, typed(-0.9, 0.3, 52, overrun=True))))
    )
    assert not project.departures(with_look(project.study, 2, final=True))
    assert project.departures(with_look(project.study, 2, overrun=False, final=True))


def test_after_the_committees_stop_only_a_look_that_it_saw_can_be_recorded(tmp_path):
    running = with_looks(locked(), CONTINUES)
    running = running.with_study(replace(running.study, looks=(CONTINUES, FINAL)))
    project = stop(running, "Toxicity")
    assert project.ended and not project.marks and "committee-stopped" in codes(analysed(project))
    for step in (
        recorded,
        lambda p: recorded(seen(p)),
        lambda p: amended(p, power=0.8),
        lambda p: stop(p, "Again"),
    ):
        with pytest.raises(InputError, match=r"stopped|ended"):
            step(project)
    assert verified(recorded(stop(seen(running), "Toxicity")), tmp_path)[-1] == "Look 2"


@pytest.mark.parametrize(
    ("futility", "look", "marked"),
    [("binding", FUTILE, True), ("non-binding", FUTILE, False), ("binding", WINS, False)],
)
def test_going_on_past_a_boundary_is_marked_only_for_binding_futility(futility, look, marked, tmp_path):
    project = overrule(with_looks(locked(futility=futility), look), "Other evidence")
    assert bool(project.marks) == marked and not project.ended
    project = with_looks(project, typed(-0.45, 0.16, 205))
    found = analysed(project)
    assert len(found.looks) == 2 and "boundary-overruled" in codes(found) and verified(project, tmp_path)
    assert ("futility-overruled" in codes(found)) == (futility == "non-binding")
    assert withdraw(withdraw(project, "One"), "Two").course.overruled == {}


@pytest.mark.parametrize(
    ("step", "looks", "words", "refusal"),
    [
        (overrule, [CONTINUES], "Why", "has crossed"),
        (overrule, [CONTINUES, FINAL], "Why", "was the last"),
        (overrule, [typed(0.2, second=0.2)], "Why", "No subgroup"),
        (overrule, [FUTILE], " ", "needs a reason"),
        (withdraw, [], "Why", "none to withdraw"),
        (withdraw, [CONTINUES], "", "needs a reason"),
        (stop, [WINS], "Why", "ended already"),
        (note, [], "\n", "empty"),
    ],
)
def test_a_step_that_the_record_has_no_place_for_is_refused(step, looks, words, refusal):
    with pytest.raises(InputError, match=refusal):
        step(with_looks(locked(), *looks), words)


def test_a_blind_reader_learns_no_crossing_note_or_reason():
    project = note(overrule(with_looks(locked(), FUTILE), "SECRET"), "SECRET")
    project = stop(withdraw(project, "SECRET"), "SECRET")
    (closed,), (blind,) = life_blocks(project), life_blocks(project, blind=True)
    assert len(closed.table.rows) == repr(closed).count("SECRET") == 4
    assert len(blind.table.rows) == 2 and "SECRET" not in repr(blind) and "futility" not in repr(blind)


def test_an_earlier_look_is_shown_under_the_mapping_and_the_log_of_its_time(tmp_path):
    project = note(first_look_recorded(trial_in(tmp_path / "trial")), "Met in Leeds")
    project = change_analysed(project, mapped(project.study, samples={"not_detected": 0.1}), "New assay")
    then = view_at(View(project, project.study), 1)
    assert then.study.samples.not_detected is None and then.project.log[-1].action == "noted"
    assert not then.notices and then.analyse(with_diagnostics=False).looks == (project.looks[0].result,)
