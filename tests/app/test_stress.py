import csv
import json

import pytest

from app.main import main
from core.record.store import open_project
from core.study.file import save_study
from tests.core.simulation.studies import guided_study, study_with


@pytest.fixture
def study(tmp_path):
    save_study(guided_study(30), tmp_path / "study.toml")
    return str(tmp_path / "study.toml")


def test_the_json_and_the_export_hold_every_world(study, tmp_path, capsys):
    assert (
        main(["stress", study, "--json", "--seed", "5", "--both-kinds", "--out", str(tmp_path / "s.csv")])
        == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert (found["trials"], found["seed"], len(found["worlds"])) == (30, 5, 7)
    rises = found["worlds"]["assay-rises"]["methods"]["conditional-score"]
    assert rises["false_claims"] == rises["reject_any"] and rises["verdict"] == "false claims"
    assert "false-claims-above-alpha" in {warning["code"] for warning in found["warnings"]}
    with (tmp_path / "s.csv").open(encoding="utf-8-sig") as stream:
        rows = {(row["world"], row["method"], row["result"]): row["value"] for row in csv.DictReader(stream)}
    assert float(rows["assay-rises", "conditional-score", "false_claims"]) == rises["false_claims"]


def test_a_project_keeps_the_stress_test_beside_its_simulation(study, tmp_path, capsys):
    project = tmp_path / "trial.jointenrich"
    assert main(["stress", study, "--keep"]) == 2
    assert main(["save", study, str(project)]) == 0
    for command, trials in (("stress", "5"), ("simulate", "7"), ("stress", "9")):
        assert main([command, str(project), "--keep", "--trials", trials]) == 0
    assert "The guided design" in capsys.readouterr().out
    kept = open_project(project).project.simulations
    assert [(each.stress or each.simulation).trials for each in kept] == [7, 9]
    assert len(kept[1].stress.worlds) == 7


def test_simulate_finds_a_nominal_alpha(tmp_path, capsys):
    design = {"alpha": 0.05, "allocation_ratio": 5, "events": (47, 120)}
    save_study(study_with(design=design, analysis={"method": "cox"}), tmp_path / "study.toml")
    assert (
        main(["simulate", str(tmp_path / "study.toml"), "--nominal-alpha", "--trials", "2000", "--json"]) == 0
    )
    found = json.loads(capsys.readouterr().out)
    assert found["nominal_alpha"] < found["alpha"] < found["fwer"]["before"]
