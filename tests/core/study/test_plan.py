import datetime
from dataclasses import fields, replace
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pytest

from core import InputError
from core.study.methods import METHODS, TRAITS, Traits
from core.study.model import AnalysisPlan, DesignInputs, Look, Spending, Study
from core.study.plan import TrialPlan, depends_on_scenario, plan_of, spelled_out
from core.study.presets import BASE_STUDY


@pytest.mark.parametrize(
    ("make", "key"),
    [
        (lambda: replace(AnalysisPlan(), ties="Efron"), "analysis.ties"),
        (lambda: replace(BASE_STUDY.design, alpha=float("nan")), "design.alpha"),
        (lambda: replace(BASE_STUDY.design, events=(47.5, 200)), "design.events"),
        (lambda: replace(BASE_STUDY.design, subgroups="AB"), "design.subgroups"),
        (lambda: replace(BASE_STUDY.scenario, association=True), "scenario.association"),
        (lambda: replace(BASE_STUDY, analysis="cox"), "analysis"),
        (lambda: Study(design={"alfa": 0.05}), "design.alfa"),
        (lambda: Study(design={"alpha_spending": "pokock"}), "design.alpha_spending.family"),
        (lambda: Study(looks=[{}, {"summary": {"S1": {"se": "wide"}}}]), "looks.2.summary.S1.se"),
    ],
)
def test_a_study_that_exists_is_valid_however_it_was_made(make, key):
    with pytest.raises(InputError) as caught:
        make()
    assert caught.value.key == key


def test_plain_python_and_numpy_values_become_the_declared_types():
    study = Study(
        design={
            "prevalence": np.array([0.5, 0.5]),
            "events": [np.int64(40), 200],
            "alpha_spending": "pocock",
        },
        looks=[{"cutoff": "2026-03-01", "patients": Path("a.csv")}],
    )
    assert study.design == DesignInputs(
        prevalence=(0.5, 0.5), events=(40, 200), alpha_spending=Spending("pocock")
    )
    assert study.looks == (Look(datetime.date(2026, 3, 1), "a.csv"),)


def test_the_kind_chooses_the_method_unless_one_is_named():
    assert Study().analysis.method == "conditional-score"
    assert Study(design={"kind": "guided"}).analysis.method == "log-rank"
    assert Study(design={"kind": "guided"}, analysis={"strata": ["site"]}).analysis.method == "log-rank"
    assert Study(design={"kind": "guided"}, analysis={"method": "cox"}).analysis.method == "cox"


def test_every_key_of_the_design_has_its_place_in_the_plan():
    assert {field.name for field in fields(DesignInputs)} - {field.name for field in fields(TrialPlan)} == {
        "hazard_ratio"
    }
    read = {key for traits in TRAITS.values() for key in traits.settings}
    assert {field.name for field in fields(AnalysisPlan)} == read | {"method", "fallback"}


def test_two_ways_of_saying_the_same_give_one_plan():
    short = Study(design={"prevalence": [0.5, 0.5], "hazard_ratio": 0.5, "events_per_information": 5})
    long = Study(
        design={
            "prevalence": [0.5, 0.5],
            "log_hazard_ratio": np.log(0.5),
            "events_per_information": [5, 5],
            "alpha_spending": {"family": "power", "parameter": 2},
            "keep_if": {"response": 1},
        },
        analysis={"fallback": "cox-biomarker", "horizon": 2},
        scenario=BASE_STUDY.scenario,
    )
    assert plan_of(short) == plan_of(long)
    assert spelled_out(Study(analysis={"method": "cox", "fallback": "cox"})).analysis.fallback == "none"


def test_the_design_depends_on_the_scenario_only_through_m_or_an_implied_effect():
    free = replace(BASE_STUDY, design=replace(BASE_STUDY.design, events=None))
    guided = replace(free, design=replace(free.design, kind="guided"), analysis={})
    in_years = replace(BASE_STUDY, analysis={"method": "rmst"})
    assert [depends_on_scenario(study) for study in (BASE_STUDY, free, guided, in_years)] == [
        False,
        True,
        False,
        True,
    ]


def test_a_method_that_lacks_a_trait_cannot_be_made_and_each_has_its_estimator():
    with pytest.raises(TypeError, match="protocol"):
        Traits(**{key: value for key, value in vars(TRAITS["cox"]).items() if key != "protocol"})
    assert all(callable(resolve_name(TRAITS[method].estimator)) for method in METHODS)


def test_only_the_table_of_methods_and_the_presets_name_a_method():
    root, allowed = (
        Path(__file__).parents[3],
        {"core/study/methods.py", "core/study/model.py", "core/study/presets.py"},
    )
    naming = {
        path.relative_to(root).as_posix()
        for package in ("core", "ui", "app/commands")
        for path in (root / package).rglob("*.py")
        if any(f'"{method}"' in path.read_text(encoding="utf-8") for method in METHODS)
    }
    assert naming <= allowed
