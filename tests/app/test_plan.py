import json
import shutil
from dataclasses import replace

import pytest

from app.main import main
from core.record.project import Project
from core.record.store import open_project, save_project
from core.study.file import load_study, save_study
from core.study.presets import BASE_STUDY
from resources import EXAMPLE, GUIDED_EXAMPLE

EARLIER = str(EXAMPLE)
BASELINE_ONLY = "samples.where.Day=[0]"


@pytest.fixture
def present(tmp_path):
    save_study(BASE_STUDY, tmp_path / "present.toml")
    return str(tmp_path / "present.toml")


def test_the_estimates_and_the_sweeps_are_readable(capsys):
    assert main(["plan", EARLIER]) == 0
    out = capsys.readouterr().out
    assert "Error variance" in out and "association.1=" in out


def test_the_new_study_holds_the_estimates_and_can_be_swept(present, tmp_path, capsys):
    new = tmp_path / "new.toml"
    assert main(["plan", EARLIER, "--into", present, "--out", str(new), "--json"]) == 0
    result, study = json.loads(capsys.readouterr().out), load_study(new)
    fitted = result["populations"]["HER2-negative"]["parameters"]["association"]
    assert fitted["lower"] < 0.8 < fitted["upper"]  # with which the example was simulated
    assert study.scenario.association[0] == pytest.approx(fitted["estimate"], rel=1e-5)
    assert study.design == BASE_STUDY.design and result["scenario"]["source"] == study.scenario.source
    assert result["scenario"]["experimental_share"] == 0.5
    values = ",".join(map(str, result["suggested_sweep"]["covariance.1"]))
    assert main(["simulate", str(new), "--trials", "2", "--sweep", f"covariance.1={values}"]) == 0


def test_no_estimate_is_status_1_and_saves_nothing(present, tmp_path, capsys):
    new = tmp_path / "new.toml"
    words = ["plan", EARLIER, "--set", BASELINE_ONLY, "--into", present, "--out", str(new), "--json"]
    assert main(words) == 1
    result = json.loads(capsys.readouterr().out)
    assert result["scenario"] is None and result["warnings"][0]["code"] == "no-estimate"
    assert not new.exists()


def test_bad_input_is_status_2_and_overwrites_nothing(present, tmp_path):
    assert main(["plan", EARLIER, "--into", present, "--out", present]) == 2
    assert load_study(present) == BASE_STUDY
    assert main(["plan", EARLIER, "--out", str(tmp_path / "new.toml")]) == 2
    assert main(["plan", present]) == 2


def test_a_project_logs_that_its_outcomes_were_seen(tmp_path):
    path = save_project(Project(load_study(EXAMPLE)), tmp_path / "earlier.jointenrich").path
    assert main(["plan", str(path)]) == 0
    assert open_project(path).project.log[-1].unblinded


def test_a_project_is_planned_from_without_its_files(tmp_path, capsys):
    folder = shutil.copytree(EXAMPLE.parent, tmp_path / "files")
    project = str(tmp_path / "earlier.jointenrich")
    assert main(["save", str(folder / EXAMPLE.name), project]) == 0
    shutil.rmtree(folder)
    capsys.readouterr()
    assert main(["plan", project, "--json"]) == 0
    stored = json.loads(capsys.readouterr().out)
    main(["plan", EARLIER, "--json"])
    assert stored["populations"] == json.loads(capsys.readouterr().out)["populations"]
    assert "stored-copy" in [warning["code"] for warning in stored["warnings"]]


def test_a_past_study_leads_to_a_stress_test_and_a_drawing_of_its_fit(tmp_path, capsys):
    present, new, report = (tmp_path / name for name in ("present.toml", "new.toml", "fit.html"))
    save_study(replace(load_study(GUIDED_EXAMPLE), scenario=None), present)
    words = ["--into", present, "--out", new, "--patients-per-week", 3, "--report", report, "--json"]
    assert main(["plan", str(GUIDED_EXAMPLE), *map(str, words)]) == 0
    result = json.loads(capsys.readouterr().out)
    best = min(result["trajectories"], key=lambda found: found["aic"])
    assert best["response_weeks"] == result["response_weeks"] == load_study(new).scenario.response_weeks
    assert "Not detected: observed and simulated" in report.read_text(encoding="utf-8")
    assert main(["stress", str(new), "--trials", "5"]) == 0
