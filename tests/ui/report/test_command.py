import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from app.main import main
from core.record.store import open_project
from core.study.file import save_study
from tests.ui.interim.trials import FIRST, LAST, SIMULATED, with_looks
from tests.ui.report.reading import Html, pdf_pages


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_study(with_looks(FIRST, LAST), "looks.toml")
    save_study(SIMULATED, "design.toml")

    def command(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return command


def test_the_kind_follows_the_study(run):
    status, out, _ = run(
        "report design.toml --out d.html --json --set simulation.trials=6 --set simulation.seed=9"
    )
    found = json.loads(out)
    assert [warning["code"] for warning in found.pop("warnings")] == ["false-claims-above-alpha"]
    assert (status, found) == (0, {"file": "d.html", "kind": "design", "confidential": False})
    assert "6 simulated trials of the scenario below, with seed 9" in Html(Path("d.html")).text
    status, out, _ = run("report looks.toml --out c.html")
    assert status == 0 and "Closed report of look 2" in out and "CONFIDENTIAL" in out


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ("--out r.txt", ".pdf or .html"),
        ("--out r.pdf --look 0", "looks 1 to 2"),
        ("--out r.pdf --kind design --look 1", "Leave out --look"),
        ("--out r.pdf --patients-per-week nan", "recruitment rate"),
    ],
)
def test_bad_input_writes_nothing(run, options, advice):
    status, _, error = run(f"report looks.toml {options}")
    assert status == 2 and advice in error and not list(Path().glob("r.*"))


def test_no_decision_is_reported_with_its_own_status(run, shared, tmp_path):
    study, out = shared / "studies" / "checkpac.toml", tmp_path / "r.html"
    assert main(["report", str(study), "--out", str(out), "--set", "analysis.fallback=none"]) == 1
    assert "No decision at look 1." in Html(out).text


def test_a_project_logs_the_look_that_was_reported(run):
    for line in (
        "save looks.toml p.jointenrich",
        "lock p.jointenrich",
        "report p.jointenrich --look 1 --out r.html",
    ):
        assert run(line)[0] == 0
    seen = [entry.text for entry in open_project(Path("p.jointenrich")).project.log if entry.unblinded]
    assert len(seen) == 1 and "look 1" in seen[0]


def test_it_needs_no_display(run, tmp_path):
    bare = {
        name: value
        for name, value in os.environ.items()
        if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"
    }
    words = ["report", tmp_path / "looks.toml", "--out", tmp_path / "r.pdf"]
    subprocess.run([sys.executable, "-m", "app", *words], env=bare, cwd=Path(__file__).parents[3], check=True)
    assert "Efficacy is shown in S1." in pdf_pages(tmp_path / "r.pdf")[0]
