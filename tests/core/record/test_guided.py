import shutil
from dataclasses import replace

import numpy as np
import pytest

import resources
from core.data.load import load_look
from core.problems import InputError
from core.record.plans import change_analysed, lock
from core.record.project import new_project
from core.record.sources import with_copies
from core.record.store import open_project, save_project
from core.record.stored_data import StoredData
from core.record.verify import verify_project
from core.study.file import load_study
from tests.core.record.projects import amended, analysed, changed, recorded, seen, with_look


@pytest.fixture
def locked(tmp_path):
    shutil.copytree(resources.GUIDED_EXAMPLE.parent, tmp_path / "trial")
    return lock(new_project(load_study(tmp_path / "trial" / "study.toml")))


def test_the_committees_choice_is_recorded_logged_and_verified_without_a_mark(locked, tmp_path):
    study = with_look(locked.study, 1, keep=locked.study.design.subgroups, reason="Both respond")
    project = with_copies(recorded(change_analysed(seen(locked), study, "")))
    path = save_project(project, tmp_path / "trial.jointenrich").path
    shutil.rmtree(tmp_path / "trial")
    project = open_project(path).project
    result = project.looks[0].result
    assert (result.selected, result.guided_selection.reason) == ("full", "Both respond") and not project.marks
    assert "keep RAS wild type and RAS mutant, with the reason: Both respond" in project.log[-1].text
    assert verify_project(path).passed and analysed(project).looks == (result,)
    assert project.departures(with_look(project.study, 1, keep=None, reason=""))
    assert analysed(project, changed(project.study, {"covariates": ()})).looks[0].z != result.z
    with pytest.raises(InputError, match='no column "Weight"'):
        analysed(project, changed(project.study, {"covariates": ("Weight",)}))


def test_strata_covariates_and_limits_come_back_as_they_were(locked):
    data = load_look(locked.study)
    count = len(data.cohort)
    factors = {
        "Site": np.resize(np.array(["nan", "", "Köln", "1"], object), count),
        "Age": np.resize([np.nan, 0.1], count),
    }
    limits = np.resize([np.nan, -0.7], len(data.cohort.sample_time))
    back = StoredData.of(
        replace(data, cohort=replace(data.cohort, factors=factors, sample_limit=limits))
    ).load()
    np.testing.assert_array_equal(back.cohort.sample_limit, limits)
    assert list(back.cohort.factors) == list(factors)
    for name, values in factors.items():
        np.testing.assert_array_equal(back.cohort.factors[name], values, strict=True)


@pytest.mark.parametrize(
    ("analysis", "design", "label"),
    [
        ({"strata": ()}, {}, "strata"),
        ({"covariates": ()}, {}, "covariates"),
        ({}, {"events": (40, 260)}, "events"),
        ({}, {"timing": (0.7,)}, "extra looks"),
        ({}, {"alpha_shares": {"RAS wild type": 0.7, "full": 0.3}}, "shares of α"),
    ],
)
def test_a_change_after_a_guided_look_is_marked(analysis, design, label, locked):
    project = amended(recorded(locked), analysis, **design)
    assert project.plan.unguarded == (label,)
    assert analysed(project).looks == (project.looks[0].result,)


def test_what_cannot_follow_a_guided_look_is_refused(locked):
    project = recorded(locked)
    for analysis, design, key in (
        ({"method": "cox"}, {"kind": "threshold"}, "design.kind"),
        ({}, {"alpha_shares": {"RAS wild type": 1e-6, "RAS mutant": 0.5}}, "design.alpha_shares"),
    ):
        with pytest.raises(InputError) as refusal:
            amended(project, analysis, **design)
        assert refusal.value.key == key
