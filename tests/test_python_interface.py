import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import core
import jointenrich as je
from core.record.store import open_project
from resources import EXAMPLE, GUIDED_EXAMPLE

ROOT = Path(__file__).parents[1]


def test_the_manuals_example_runs_and_prints_what_it_says(capsys, monkeypatch):
    [code] = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL
    )
    monkeypatch.chdir(ROOT)
    names = {}
    exec(code, names)
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", code)
    assert names["look"].z == pytest.approx(je.analyse_study(je.load_study(GUIDED_EXAMPLE)).looks[0].z)


def test_both_modules_offer_the_same_names():
    assert set(je.__all__) == {*core.__all__, "__version__"}
    assert all(getattr(je, name) is getattr(core, name) for name in core.__all__)


def test_importing_loads_no_heavy_library():
    code = "import sys, jointenrich; print(*{'pandas', 'lifelines', 'numba', 'scipy', 'PySide6'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == ""


def test_overrides_may_be_a_dict_or_texts():
    by_dict = je.load_study(
        EXAMPLE, {"design.hazard_ratio": 0.7, "looks.1.final": True, "design.timing": [0.7]}
    )
    assert by_dict == je.load_study(
        EXAMPLE, ["design.hazard_ratio=0.7", "looks.1.final=true", "design.timing=[0.7]"]
    )
    assert (
        je.load_study(EXAMPLE, {"design.events_per_information": None}).design.events_per_information is None
    )
    with pytest.raises(je.InputError, match='Did you mean "alpha"'):
        je.load_study(EXAMPLE, {"design.alfa": 0.05})


def test_a_frame_beats_the_file_that_it_stands_in_for():
    study, patients = je.load_study(GUIDED_EXAMPLE), pd.read_csv(GUIDED_EXAMPLE.with_name("patients.csv"))
    fewer = patients[patients["Age"] < 70].convert_dtypes().astype({"Arm": "category"}).set_index("Patient")
    assert (
        je.fit_study(study, patients=fewer).to_frame().loc["full", "patients"] == len(fewer) < len(patients)
    )


def test_every_result_has_a_frame_a_short_repr_and_html():
    study = je.load_study(GUIDED_EXAMPLE, {"simulation.trials": 20})
    rows = {
        je.design_study: 2,
        je.fit_study: 3,
        je.analyse_study: 1,
        je.simulate_study: 1,
        je.stress_study: 7,
    }
    for function, count in rows.items():
        result = function(study)
        assert len(result.to_frame()) == count
        assert len(repr(result)) < 300 and "SIM-" not in repr(result)
        assert "<svg" in result._repr_html_() and "<table" in result._repr_html_()


def test_a_project_gives_its_record_and_logs_an_exploration(tmp_path):
    path = Path(shutil.copy(ROOT / "tests/fixtures/format-1/trial.jointenrich", tmp_path))
    before = open_project(path).project
    study = je.load_study(path)
    analysis = je.analyse_study(study)
    assert [look.z for look in analysis.looks] == [look.result.z for look in before.looks]
    assert "exploration" not in {notice.code for notice in analysis.notices}

    explored = je.analyse_study(replace(study, design=replace(study.design, alpha=0.04)))
    after = open_project(path).project
    assert "exploration" in {notice.code for notice in explored.notices}
    assert len(after.log) > len(before.log) and after.study == before.study

    je.save_study(study, tmp_path / "plain.toml")
    assert je.load_study(tmp_path / "plain.toml").design == study.design
