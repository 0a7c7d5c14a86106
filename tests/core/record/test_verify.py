from dataclasses import replace

import pytest

from core.record import verify
from core.record.looks import next_look, record
from core.record.store import save_project
from core.record.verify import verify_project
from tests.core.record.projects import (
    CONTINUES,
    FINAL,
    WINS,
    amended,
    drop_first_patients,
    first_look_recorded,
    locked,
    recorded,
    trial_in,
    typed,
    with_looks,
)


def verified(project, tmp_path):
    return verify_project(save_project(project, tmp_path / "trial.jointenrich").path)


def test_each_look_is_recomputed_from_its_copy_under_its_own_plan(tmp_path):
    project = first_look_recorded(trial_in(tmp_path / "trial"))
    drop_first_patients(tmp_path / "trial", 3)
    found = verified(recorded(amended(project, {"method": "cox"}, alpha=0.03)), tmp_path)
    assert [check.name for check in found.checks] == [
        "File",
        "Log",
        "Locked plan",
        "Amendment 1",
        "Look 1",
        "Look 1, second opinion",
        "Look 2",
        "Look 2, second opinion",
    ]
    assert found.passed and {n.code for n in found.notices} == {
        "type-i-error-not-guaranteed",
        "source-changed",
    }


def test_a_cox_fit_that_lifelines_does_not_confirm_fails_even_if_it_is_reproduced(tmp_path, monkeypatch):
    project = first_look_recorded(trial_in(tmp_path / "trial"))
    real = verify.second_opinion
    monkeypatch.setattr(verify, "second_opinion", lambda c, *rest: real(replace(c, arm=1 - c.arm), *rest))
    failed = [check for check in verified(project, tmp_path).checks if not check.passed]
    assert [check.name for check in failed] == ["Look 1, second opinion"] and "DISAGREES" in failed[0].detail


@pytest.mark.parametrize("looks", [(CONTINUES, FINAL), (WINS, typed(-0.7, 0.31, 52, overrun=True))])
def test_typed_and_overrun_looks_verify(looks, tmp_path):
    assert verified(with_looks(locked(), *looks), tmp_path).passed


@pytest.mark.parametrize(("factor", "passes"), [(1 + 1e-10, True), (1 + 1e-4, False)])
def test_last_digits_pass_and_a_wrong_bound_does_not(factor, passes, tmp_path):
    project = locked()
    project = project.with_study(replace(project.study, looks=(CONTINUES,)))
    look = next_look(project)
    result = replace(look.recorded.result, efficacy=look.recorded.result.efficacy * factor)
    found = verified(record(project, replace(look, recorded=replace(look.recorded, result=result))), tmp_path)
    assert found.passed == passes
    assert passes or "result.efficacy was recorded as" in found.checks[-1].detail
