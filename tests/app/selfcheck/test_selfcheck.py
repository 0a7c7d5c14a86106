import json
import shutil
import subprocess
import sys

import pytest

from app.main import main
from app.selfcheck import cases, parts, readers
from app.selfcheck.check import Check, Section
from tests.app.selfcheck import answers


def test_the_stored_answers_are_those_of_the_independent_code():
    stored = {case["title"]: case for case in json.loads(cases.CASES.read_bytes())}
    for derived in (*answers.design_cases(), *answers.estimator_cases(), *answers.guided_cases()):
        own = stored[derived["title"]]
        assert own["overrides"] == derived["overrides"]
        for old, new in zip(own["answers"], derived["answers"], strict=True):
            assert old == new | {"value": pytest.approx(new["value"], abs=new["tolerance"] / 5)}


def test_the_whole_check_passes_and_writes_its_report(tmp_path, capsys):
    status = main(["selfcheck", "--json", "--out", str(tmp_path / "Qualité θ.pdf")])
    result = json.loads(capsys.readouterr().out)
    assert [
        check for section in result["sections"] for check in section["checks"] if not check["passed"]
    ] == []
    assert status == 0 and result["passed"] and "missing" not in result["libraries"].values()
    assert (tmp_path / "Qualité θ.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("found", [1.0011, None, float("nan"), "1"])
def test_anything_but_a_near_number_fails(found):
    assert Check("x", 1.0, 1.0009, 1e-3).passed
    assert not Check("x", 1.0, found, 1e-3).passed


def test_a_failure_reaches_the_status_and_a_report_that_needs_no_qt(tmp_path, capsys, monkeypatch):
    failing = {"window": [Section("Window", "", (Check("Z <b>", 1.5, 1.25, 1e-4),))]}
    monkeypatch.setattr("app.commands.selfcheck.run_parts", lambda progress: failing)
    assert main(["selfcheck", "--out", str(tmp_path / "report.pdf")]) == 1
    assert "Failed: 1 of 1" in capsys.readouterr().out
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in report for text in ("Failed: 1 of 1", "1.500000", "1.250000", "Z &lt;b&gt;"))


@pytest.mark.parametrize("program", ["import os; os._exit(9)", "print('not JSON')"])
def test_a_part_that_crashes_fails(monkeypatch, program):
    def crashing(*words):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        return subprocess.Popen([sys.executable, "-c", program], text=True, **pipes)

    monkeypatch.setattr("core.relaunch.relaunch", crashing)
    found = parts.run_parts(lambda share, doing: None)
    assert list(found) == list(parts.PARTS)
    assert [section.passed for (section,) in found.values()] == [False] * len(parts.PARTS)


def test_a_file_read_wrongly_is_noticed(tmp_path, monkeypatch):
    shutil.copytree(readers.SAMPLES, tmp_path, dirs_exist_ok=True)
    (tmp_path / "table.csv").write_bytes((tmp_path / "table.csv").read_bytes().replace(b"30.5", b"30.6"))
    monkeypatch.setattr(readers, "SAMPLES", tmp_path)
    monkeypatch.setattr(readers, "FORMATS", {"csv": "changed", "tsv": "whole", "none": "missing"})
    (section,) = readers.check_readers()
    assert [check.passed for check in section.checks] == [False, True, False]


@pytest.mark.parametrize("name", ["report.docx", "no folder/report.pdf"])
def test_a_bad_name_is_refused_before_the_work(tmp_path, name):
    assert main(["selfcheck", "--out", str(tmp_path / name)]) == 2
