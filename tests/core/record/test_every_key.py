"""Every key of the plan is seen, whether or not it was set at the lock."""

from dataclasses import fields, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.record.changes import plan_changes, rule_changes, rule_of
from core.record.store import open_project, save_project
from core.study.model import AnalysisPlan, DesignInputs, Study
from core.study.plan import spelled_out
from tests.core.record.every_key import another
from tests.core.record.projects import INPUTS, changed, locked

KEYS = [
    (table, field.name)
    for table, kind in (("design", DesignInputs), ("analysis", AnalysisPlan))
    for field in fields(kind)
]


def with_another(study, table, key):
    return replace(study, **{table: another(getattr(study, table), key)})


@pytest.fixture(scope="module")
def reopened(tmp_path_factory):
    """From its file, which holds no key that is unset."""
    return open_project(
        save_project(locked(), tmp_path_factory.mktemp("keys") / "a.jointenrich").path
    ).project


@pytest.mark.parametrize(("table", "key"), KEYS)
def test_each_key_departs_from_a_stored_plan(table, key, reopened):
    study = with_another(reopened.study, table, key)
    assert len(reopened.departures(study)) == 1 and reopened.with_study(study).draft == study


@settings(max_examples=300, derandomize=True)
@given(st.sampled_from(["threshold", "guided"]), st.sets(st.sampled_from(KEYS)), st.sampled_from(KEYS))
def test_whatever_else_is_set_a_change_is_seen_and_is_of_the_rule_if_the_plan_differs(kind, others, one):
    old = Study(design=replace(INPUTS, kind=kind))
    for table, key in sorted(others):
        old = with_another(old, table, key)
    new = with_another(old, *one)
    assert len(plan_changes(old, new)) == len(plan_changes(new, old)) == 1
    assert bool(rule_changes(rule_of(old), rule_of(new))) == (spelled_out(old) != spelled_out(new))


def test_the_order_of_the_shares_counts_since_it_breaks_ties():
    old = Study(design=replace(INPUTS, kind="guided", alpha_shares={"S1": 0.5, "S2": 0.5}))
    new = changed(old, alpha_shares={"S2": 0.5, "S1": 0.5})
    assert plan_changes(old, new) and rule_changes(rule_of(old), rule_of(new)) == ["shares of α"]
