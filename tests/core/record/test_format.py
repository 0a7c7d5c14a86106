"""Files in formats 1 and 2 must open in every later release. Never write the fixtures again: add new ones."""

import datetime
import hashlib
import json
import math
import shutil
import subprocess
import sys
import zipfile
from dataclasses import fields, replace

import msgspec
import numpy as np
import pytest

from core.data.load import load_look
from core.estimation.estimate import Estimate
from core.record.layout import members_of
from core.record.log import Entry
from core.record.project import Copy, Pin, Plan, RecordedLook, StoredSimulation
from core.record.store import change_project, open_project
from core.record.stored_data import About, StoredData
from core.record.values import decoded, encoded
from core.record.verify import verify_project
from core.study.file import load_study
from resources import FOLDER
from tests.core.record.projects import FIXTURES, analysed

PROJECT, STUDY = FIXTURES / "format-1" / "trial.jointenrich", FIXTURES / "format-1" / "study.toml"
LAST_HASH = "f4cb3df1b717765ad2bc067b39c8a472020f75565677083effd45e81cda92ca7"


GUIDED = FIXTURES / "format-2" / "trial.jointenrich"
GUIDED_HASH = "a98f91143a0f0b9c62b5d3331dde395cfa802bde3c6f0f0f468f838c9b974413"


def stored(name, path=PROJECT):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read(name))


def holds(new, old):
    if isinstance(old, dict):
        return all(key in new and holds(new[key], item) for key, item in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


def test_a_project_of_format_1_opens_whole_and_verifies():
    project = open_project(PROJECT).project
    assert project.log[-1].hash == LAST_HASH and project.log[0].user == "A. Statistician"
    assert [(bool(plan.unguarded), entry.reason) for plan, entry in project.amendments] == [
        (False, "Tied days are expected."),
        (True, "The sponsor asked for more power."),
    ]
    assert [(look.plan, look.result.decision) for look in project.looks] == [(2, "continue"), (3, "efficacy")]
    run, sweep = project.simulations
    assert (run.simulation.seed, len(sweep.sweep.results), run.is_stale(project.study)) == (7, 2, False)
    assert run.is_stale(project.plans[0].study)
    found = verify_project(PROJECT)
    assert found.passed and len(found.checks) == 9 and "source-changed" not in {n.code for n in found.notices}


def test_nothing_stored_in_format_1_is_dropped_on_reading():
    project = open_project(PROJECT).project
    for name, part in (
        ("plans/3.json", project.plan),
        ("looks/2.json", project.looks[1]),
        ("log.json", project.log),
    ):
        assert holds(json.loads(encoded(part)), stored(name))
    for one, old in zip(project.simulations, stored("simulations.json"), strict=True):
        assert holds(json.loads(encoded(one)), old | {"study": {}})


def test_it_is_analysed_without_its_files_and_saving_keeps_its_hashes(tmp_path):
    saved = open_project(shutil.copy(PROJECT, tmp_path / "trial.jointenrich"))
    found = analysed(saved.project)
    assert found.inference.p_value == pytest.approx(stored("looks/2.json")["inference"]["p_value"])
    assert len(found.overruns) == 1
    change_project(saved, lambda project: project.with_entry(Entry("viewed", "Later")))
    again = open_project(saved.path).project
    assert again.frozen == saved.project.frozen and again.log[-1].previous == LAST_HASH


def test_a_study_of_format_1_opens_and_gives_the_stored_data():
    study, project = load_study(STUDY), open_project(PROJECT).project
    assert (study.scenario, study.patients, study.looks) == (
        project.study.scenario,
        project.study.patients,
        project.study.looks[:2],
    )
    assert study.design.log_hazard_ratio == -0.5 and isinstance(study.looks[0].cutoff, datetime.date)
    read, kept = load_look(study, study.looks[0]).cohort, project.data[project.looks[0].data].load().cohort
    for field in fields(read):
        np.testing.assert_array_equal(getattr(read, field.name), getattr(kept, field.name), strict=True)


def test_a_project_of_format_2_opens_whole_and_verifies():
    project = open_project(GUIDED).project
    assert project.log[-1].hash == GUIDED_HASH and not project.departures(project.study)
    assert [(look.result.selected, look.result.decision) for look in project.looks] == [
        ("full", "continue"),
        ("full", "futility"),
    ]
    assert list(project.data[project.withdrawn[0].data].load().cohort.factors) == ["ECOG", "Age"]
    assert len(project.marks) == 2 and project.course.stop.reason == "Liver toxicity."
    found = verify_project(GUIDED)
    assert found.passed and len(found.checks) == 10


def test_nothing_stored_in_format_2_is_dropped_on_reading():
    project = open_project(GUIDED).project
    assert [one.kind for one in project.simulations] == ["simulation", "stress"]
    parts = {"plans/2.json": project.plan, "looks/1.2.json": project.looks[0], "pins.json": project.pins}
    members = members_of(project, GUIDED.parent) | {name: encoded(part) for name, part in parts.items()}
    for name in (*parts, "study.json", "log.json", "copies.json", "simulations.json"):
        assert holds(json.loads(members[name]), stored(name, GUIDED)), name


@pytest.mark.parametrize("path", [PROJECT, GUIDED])
def test_the_chain_can_be_checked_from_the_manual_alone(path):
    previous = ""
    for entry in stored("log.json", path):
        claimed = entry.pop("hash")
        text = json.dumps(entry, sort_keys=True, separators=(",", ":"))
        assert (entry["previous"], hashlib.sha256(text.encode()).hexdigest()) == (previous, claimed)
        previous = claimed


def test_every_stored_field_has_a_type_that_can_be_read_back():
    stored_classes = tuple[Entry, Plan, RecordedLook, Copy, StoredSimulation, Pin, About]
    assert "CustomType" not in repr(msgspec.inspect.type_info(stored_classes))


def test_infinite_and_numpy_values_survive():
    model = {"hazard": [np.float64(0.1), math.inf], "association": -math.inf, "covariance": None}
    estimate = Estimate("rmst", "ok", np.int64(4), estimate=0.1 + 0.2, se=math.inf, model=model, advice="nan")
    assert decoded(encoded(estimate), Estimate) == estimate


def test_arrays_that_do_not_fit_together_never_reach_a_kernel():
    data = load_look(load_study(STUDY))
    longer = replace(data.cohort, sample_start=data.cohort.sample_start * 2)
    with pytest.raises(ValueError, match="fit together"):
        StoredData.of(replace(data, cohort=longer)).load()


def test_opening_a_project_needs_none_of_the_slow_libraries():
    code = (
        "import sys; from pathlib import Path; from core.record.store import open_project\n"
        "open_project(Path(sys.argv[1])); sys.exit(bool({'numba', 'scipy', 'pandas'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code, PROJECT], cwd=FOLDER.parent).returncode == 0
