from dataclasses import replace

import numpy as np
import pytest

from core.estimation.joint.curves import fitted_parameters, rmst_difference
from core.estimation.joint.split import benefit_split, subgroup_splits
from core.report.blocks import Grid, Paragraph
from core.report.interim.benefit_split import benefit_split_blocks
from core.study.model import AnalysisPlan
from tests.core.estimation.joint.cohorts import BASE, CTDNA, CTDNA_VISITS, draw_cohort

PLAN = AnalysisPlan(horizon=2.0)


def test_the_part_through_the_biomarker_is_the_benefit_with_no_direct_effect():
    split = benefit_split(draw_cohort(150, CTDNA, visits=CTDNA_VISITS), replace(PLAN, trajectory="response"))
    indirect = replace(fitted_parameters(split.whole), log_hazard_ratio=0.0)
    assert split.through_biomarker.estimate == pytest.approx(rmst_difference(indirect, 2.0), abs=1e-6)
    assert split.through_biomarker.estimate + split.rest.estimate == pytest.approx(split.whole.estimate)


def test_the_parts_standard_errors_match_their_scatter():
    model = replace(BASE, treatment_slope=-0.6)
    through = rmst_difference(replace(model, log_hazard_ratio=0.0), 2.0)
    splits = [benefit_split(draw_cohort(120, model, seed), PLAN) for seed in range(150)]
    for place, truth in ((1, through), (2, rmst_difference(model, 2.0) - through)):
        errors = np.array([(split[place].estimate - truth) / split[place].se for split in splits])
        assert abs(errors.mean()) < 0.25 and errors.std() == pytest.approx(1, abs=0.18)


def test_the_report_is_labelled_exploratory_and_weights_the_subgroups():
    cohort = replace(draw_cohort(200), subgroups=("A", "B"), subgroup=np.arange(200) % 2)
    blocks = benefit_split_blocks(cohort, PLAN, (0.75, 0.25), ("A", "B"))
    [table] = [block.table for block in blocks if isinstance(block, Grid)]
    assert blocks[0].headline == "Exploratory" and table.title.startswith("Exploratory")
    a, b, both = (float(row[3].split()[0].replace("−", "-")) for row in table.rows)
    assert both == pytest.approx(0.75 * a + 0.25 * b, abs=1e-3)


def test_a_subgroup_with_no_fit_has_its_reason_and_no_number():
    cohort = replace(draw_cohort(200), subgroups=("A", "B"), subgroup=(np.arange(200) < 2).astype(np.int64))
    blocks = benefit_split_blocks(cohort, PLAN, (0.5, 0.5), ("A", "B"))
    assert [len(block.table.rows) for block in blocks if isinstance(block, Grid)] == [1]
    assert any("B has no split (too few events)" in b.text for b in blocks if isinstance(b, Paragraph))


def test_only_a_plan_that_decides_by_the_joint_model_fixes_its_settings():
    bent = {"A": draw_cohort(60, CTDNA, visits=CTDNA_VISITS, years=2.0, limit=0.0)}
    used = subgroup_splits(bent, AnalysisPlan(method="log-rank"))[0]
    assert (used.trajectory, used.below_limit) == ("response", "censored") and 1.5 < used.horizon < 2
    assert subgroup_splits(bent, AnalysisPlan(method="rmst"))[0] == AnalysisPlan(method="rmst")
    assert subgroup_splits({"A": draw_cohort(100)}, AnalysisPlan(method="log-rank"))[0].trajectory == "line"
