import json
import os
import shutil

import pytest

from app.main import main
from core.record.store import open_project
from core.study.file import load_study
from tests.core.record.projects import FIXTURES, swap_arms, trial_in


@pytest.fixture
def run(capsys):
    def run(*words, status=0):
        assert main([*map(str, words), "--json"]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if printed.out else printed.err

    return run


@pytest.fixture
def project(tmp_path):
    """Finished, amended after unblinding, and without its source files."""
    return shutil.copy(FIXTURES / "format-1" / "trial.jointenrich", tmp_path / "trial.jointenrich")


def codes(output):
    return {warning["code"] for warning in output["warnings"]}


def test_a_trial_from_its_study_file_to_its_verified_end(tmp_path, run):
    trial_in(tmp_path / "trial")
    study, path = tmp_path / "trial" / "study.toml", tmp_path / "trial.jointenrich"
    run("save", study, path, "--set", "looks=[]")
    assert "Lock the plan" in run("record", path, status=2)
    assert run("lock", path)["record"]["locked"]
    assert run("design", path)["events"] == run("design", study)["events"]
    assert not codes(run("amend", path, "--set", "analysis.ties=efron", "--reason", "Ties"))
    assert "ties from efron to breslow" in run("save", study, path, status=2)
    run("save", study, path, "--set", "analysis.ties=efron")
    first = run("record", path)
    assert [look["decision"] for look in first["looks"]] == ["continue"]
    assert "look-not-recorded" in codes(run("analyse", path))
    shutil.rmtree(tmp_path / "trial")
    last = run("record", path)
    assert (
        last["looks"][0] == first["looks"][0] and last["rejected"] and last["record"]["recorded_looks"] == 2
    )
    assert run("verify", path)["passed"]
    actions = [entry["action"] for entry in run("log", path)["log"]]
    assert actions == ["created", "locked", "amended", "recorded", "viewed", "recorded"]


def test_one_trial_through_every_mishap(tmp_path, run):
    trial_in(folder := tmp_path / "trial")
    path = folder / "trial.jointenrich"

    def save(*settings, reason=()):
        return run("save", path, path, *(word for one in settings for word in ("--set", one)), *reason)

    def marked(output):
        return output["record"]["type_i_error_not_guaranteed"]

    run("save", folder / "study.toml", path, "--set", "design.events_per_information=6.09")
    run("lock", path)
    assert run("amend", path, "--set", "design.events=[56,250]", "--reason", "Unset")["record"]["amendments"]
    assert run("events", path, "--set", "looks.1.cutoff=2025-10-01")["events"] < run("events", path)["events"]
    assert not run("note", path, "--text", "Transfer 1 came")["record"]["unblinded"]
    run("record", path)

    swap_arms(folder)
    save("looks.2.cutoff=2028-08-01")
    assert "looks-disagree" in codes(run("analyse", path))
    assert "--reason" in run("record", path, status=2)
    assert run("record", path, "--reason", "The sponsor vouches")["looks"][1]["decision"] == "futility"
    assert run("withdraw", path, "--reason", "Arms were swapped")["record"]["recorded_looks"] == 1
    swap_arms(folder)
    found = run("analyse", path)
    assert found["looks"][1]["decision"] == "efficacy" and not marked(found)
    assert codes(found) & {"looks-disagree", "look-withdrawn"} == {"look-withdrawn"}

    assert marked(save("samples.not_detected=0.1", reason=("--reason", "New assay")))
    assert marked(save("looks.2.final=true"))
    assert "none to go on past" in run("overrule", path, "--reason", "No cause", status=2)
    assert run("stop", path, "--reason", "Liver toxicity")["record"]["stopped_by_committee"]
    assert run("record", path)["record"]["recorded_looks"] == 2 and run("verify", path)["passed"]
    told = [
        "Transfer 1 came",
        "The sponsor vouches",
        "Arms were swapped",
        "from not given to 0.1",
        "New assay",
    ]
    told += ["from no to yes", "No reason was given", "Liver toxicity"]
    run("report", path, "--out", folder / "closed.html")
    for text in (json.dumps(run("log", path)), (folder / "closed.html").read_text(encoding="utf-8")):
        assert [words for words in told if words not in text] == []


@pytest.mark.parametrize("words", [["design"], ["fit"], ["analyse"], ["verify"], ["log"]])
def test_every_result_carries_the_mark_in_words_and_in_json(words, project, run, capsys):
    assert "type-i-error-not-guaranteed" in codes(run(*words, project))
    assert main([*words, str(project)]) == 0
    assert "WARNING: Type I error not guaranteed" in capsys.readouterr().out


@pytest.mark.parametrize("mode", [[], ["--sweep", "association=0.4"]])
def test_simulate_runs_the_locked_design_and_keeps_results_when_asked(mode, project, run):
    before = open_project(project).project
    found = run("simulate", project, "--trials", "5", *mode)
    assert "type-i-error-not-guaranteed" in codes(found) and open_project(project).project == before
    found = run("simulate", project, "--trials", "5", "--set", "scenario.error_variance=2", "--keep", *mode)
    _, kept = open_project(project).project.simulations
    simulation = kept.sweep.results[0] if mode else kept.simulation
    assert "exploration" in codes(found) and simulation.trials == 5 and kept.is_stale(before.study)
    assert simulation.designs["conditional-score"].efficacy == pytest.approx(before.plan.design.efficacy)


@pytest.mark.parametrize("command", ["design", "fit", "analyse"])
def test_set_is_exploration_and_is_logged_once(command, project, run):
    before = open_project(project).project
    for _ in range(2):
        found = run(command, project, "--set", "analysis.ties=breslow")
        assert "exploration" in codes(found) and found["record"]["exploration"] == [
            "ties from efron to breslow"
        ]
    after = open_project(project).project
    assert [entry.action for entry in after.log[len(before.log) :]] == ["explored"]
    assert (after.study, after.looks, after.log[-1].unblinded) == (
        before.study,
        before.looks,
        command != "design",
    )


def test_a_read_only_project_is_analysed_with_a_warning(project, run, monkeypatch):
    before = project.read_bytes()
    monkeypatch.setattr(os, "access", lambda path, mode, **_: os.fspath(path) != str(project.resolve()))
    assert "not-logged" in codes(run("fit", project)) and project.read_bytes() == before


def test_a_damaged_project_fails_verify_and_is_bad_input_elsewhere(project, run):
    content = project.read_bytes()[:-400]
    project.write_bytes(content)
    assert not run("verify", project, status=1)["passed"]
    assert "is damaged" in run("analyse", project, status=2)
    assert "is damaged" in run("save", FIXTURES / "format-1" / "study.toml", project, status=2)
    assert project.read_bytes() == content


def test_the_wrong_kind_of_file_gets_advice(project, tmp_path, run):
    assert "jointenrich save" in run("verify", FIXTURES / "format-1" / "study.toml", status=2)
    assert "cannot be read" in run("verify", tmp_path / "absent.jointenrich", status=2)
    assert ".jointenrich" in run("save", project, tmp_path / "trial.zip", status=2)
    assert "jointenrich save" in run("amend", project, "--set", "title=New", "--reason", "No", status=2)


def test_a_project_gives_back_its_study(project, tmp_path, run):
    run("save", project, tmp_path / "study.toml")
    assert load_study(tmp_path / "study.toml") == open_project(project).project.study
