"""All the checks together, also on data that allow few of them."""

import json
from dataclasses import asdict, replace

import numpy as np
import pytest

from core.diagnostics.diagnose import diagnose
from core.problems import Cancelled, no_progress
from tests.core.diagnostics.situations import situation_of, two_subgroups
from tests.core.estimation.cohorts import VISITS

KEYS = ["biomarker-shift", "unused-events", "straightness", "proportional-hazards", "influence", "root-path"]
BASE = two_subgroups(1, 70)


def diagnosed(cohort, method="conditional-score", earlier=(), progress=no_progress):
    situation = situation_of(cohort, method, earlier)
    return diagnose(cohort, situation.plan, situation.design, earlier, situation.look, progress)


def test_every_check_has_an_answer_and_a_plot_and_progress_only_rises():
    shares = []
    found = diagnosed(two_subgroups(2), progress=lambda share, _: shares.append(share))
    assert [finding.key for finding in found.findings] == KEYS
    assert all(finding.checked and finding.plots for finding in found.findings)
    assert shares == sorted(shares)
    assert 0.8 < shares[-1] <= 1


AWKWARD = {
    "no patients": BASE.keep(np.zeros(70, bool)),
    "one subgroup": BASE.of_subgroup(0),
    "one arm": BASE.keep(BASE.arm == 1),
    "no events": replace(BASE, event=np.zeros(70, bool)),
    "all events at once": replace(BASE, time=np.full(70, 2.0)),
    "no samples": two_subgroups(1, 70, visits=VISITS[:0]),
    "one visit": two_subgroups(1, 70, visits=VISITS[:1]),
    "two visits": two_subgroups(1, 70, visits=VISITS[:2]),
    "no visit at entry": two_subgroups(1, 70, visits=VISITS[2:3]),
    "no error": two_subgroups(1, 70, error_variance=0),
    "constant": replace(BASE, sample_value=np.zeros(len(BASE.sample_value))),
    "huge": replace(BASE, sample_value=BASE.sample_value * 1e200),
    "few patients": two_subgroups(3, 24),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["conditional-score", "cox"])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_data_get_answers_with_only_finite_numbers(name, method):
    found = diagnosed(AWKWARD[name], method)
    assert [finding.key for finding in found.findings] == KEYS
    json.dumps(asdict(found), allow_nan=False)
    for finding in found.findings:
        assert finding.answer.endswith(".")
        assert not {"nan", "inf"} & set(finding.answer.replace(".", " ").split())
        assert all(series.x for plot in finding.plots for series in plot.series)


def test_a_later_look_checks_only_the_subgroups_still_followed():
    first = situation_of(two_subgroups(2), "cox").look
    first = replace(first, selected="S1", kept=("S1",), decision="continue")
    found = diagnosed(two_subgroups(5, 300), "cox", [first])
    assert found.findings[KEYS.index("influence")].checked
    assert not any("S2" in finding.answer for finding in found.findings)


def test_it_can_be_cancelled():
    def cancel(share, doing):
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        diagnosed(two_subgroups(2), progress=cancel)
