import datetime
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from core import analyse_study
from core.data.cohort import Cohort
from core.data.cut import cut_at
from core.data.load import load_look
from core.report.record.continuity import differences_table
from core.study.file import load_study
from core.workflow.analyse import Analyser
from core.workflow.continuity import compare_looks, continuity_of
from core.workflow.design import design_study
from tests.core.record.projects import FIXTURES, changed, codes

STUDY = changed(load_study(FIXTURES / "format-1" / "study.toml"), events_per_information=6.09)


def cohort(*rows):
    """A row is an identifier, subgroup, arm, days, event, day of entry, stratum, and samples by day."""
    ids, subgroup, arm, days, event, entry, stratum, samples = zip(*rows, strict=True)
    times, values = ([each[j] for own in samples for each in own.items()] for j in (0, 1))
    return Cohort(
        ("S1", "S2"),
        np.array(ids, object),
        np.array(subgroup),
        np.array(arm),
        np.array(days) / 365.25,
        np.array(event, bool),
        np.cumsum([0, *map(len, samples)]),
        np.array(times) / 365.25,
        np.array(values, float),
        np.ones(len(times), bool),
        np.array(entry, float),
        factors={"Site": np.array(stratum, object)},
    )


def test_each_kind_of_difference_is_listed_and_what_time_adds_is_not():
    one = {0: 1.0, 14: 2.0}
    before = cohort(
        *((name, 0, 0, 100, name in "fg", 0, "" if name == "j" else "A", one) for name in "abcdefghij")
    )
    after = cohort(
        ("j", 0, 0, 200, True, 0, "B", {0: 1.0, 7: 5.0, 14.3: 2.0, 150: 3.0}),
        ("new", 1, 1, 10, False, 90, "A", {}),
        ("b", 0, 1, 100, False, 0, "A", one),
        ("c", 1, 0, 100, False, 0, "A", one),
        ("d", 0, 0, 100, False, 0, "B", one),
        ("e", 0, 0, 100, False, 3, "A", one),
        ("f", 0, 0, 180, False, 0, "A", one),
        ("g", 0, 0, 95, True, 0, "A", one),
        ("h", 0, 0, 10, False, 0, "A", {0: 1.0}),
        ("i", 0, 0, 100, False, 0, "A", {0: 1.0, 14: 2.5}),
    )
    assert differences_table(compare_looks(before, after, 1, 2)).rows == [
        ("Missing", "a", "present", "–"),
        ("Arm", "b", "control", "experimental"),
        ("Subgroup", "c", "S1", "S2"),
        ("Stratum or covariate", "d", "Site A", "Site B"),
        ("Entry", "e", "1970-01-01", "1970-01-04"),
        ("Event vanished", "f", "event on day 100", "no event by day 180"),
        ("Event moved", "g", "event on day 100", "event on day 95"),
        ("Follow-up shrank", "h", "followed to day 100", "followed to day 10"),
        ("Earlier samples", "i", "2 samples", "1 changed or gone"),
    ]


@pytest.fixture(scope="module")
def looks():
    return [load_look(STUDY, look) for look in STUDY.looks]


def analysed(looks, second, study=STUDY):
    data = (looks[0], replace(looks[1], cohort=second))
    return Analyser(study, design_study(study), lambda _, k, __: data[k], with_diagnostics=False).run()


def test_cuts_of_one_file_never_differ(looks):
    whole = looks[1].cohort
    cuts = [cut_at(whole, datetime.date(2024, 6, 1) + datetime.timedelta(97 * k)) for k in range(12)]
    assert not any(compare_looks(one, other, 1, 2).differences for one, other in pairwise(cuts))


def test_a_dropped_subgroup_may_be_left_out_and_cleaning_is_a_note(looks):
    later = looks[1].cohort.of_subgroup(0)
    assert not codes(analysed(looks, later)) & {"looks-differ", "looks-disagree"}
    cleaned = replace(later, time=later.time + 2 / 365.25 * (np.arange(len(later)) < 12))
    found = analysed(looks, cleaned.keep(np.arange(len(later)) != 20))
    assert codes(found) & {"looks-differ", "looks-disagree"} == {"looks-differ"}


@pytest.mark.parametrize(("day", "doubted"), [(340, False), (30, True)])
def test_deaths_may_be_reported_late_but_not_a_year_late(day, doubted):
    before = cohort(*((name, 0, 0, 400, False, 0, "A", {0: 1.0}) for name in "abcd"))
    after = cohort(*((name, 0, 0, day, True, 0, "A", {0: 1.0}) for name in "abcd"))
    assert bool(compare_looks(before, after, 1, 2).doubts) == doubted


@pytest.mark.parametrize(
    "spoil",
    [
        lambda c: replace(c, arm=1 - c.arm),
        lambda c: replace(c, arm=np.where(np.arange(len(c)) == 0, 1 - c.arm, c.arm)),
        lambda c: replace(c, ids="other " + c.ids),
        lambda c: replace(c, time=c.time * 7),
        lambda c: replace(c, sample_value=np.exp(c.sample_value / 10)),
        lambda c: replace(c, event=c.event & (np.arange(len(c)) > 12)),
    ],
)
def test_what_is_more_than_cleaning_is_a_warning(spoil, looks):
    (notice,) = continuity_of(analysed(looks, spoil(looks[1].cohort)))[0].notices
    assert (notice.code, notice.prominent) == ("looks-disagree", True)


def test_two_vanished_events_are_a_warning_only_near_a_boundary(looks):
    first, later = looks[0].cohort, looks[1].cohort
    gone = first.ids[first.event & (first.arm == 0) & (first.subgroup == 0)][:2]
    cleaned = replace(later, event=later.event & ~np.isin(later.ids, gone))
    found = analysed(looks, cleaned)
    assert "looks-differ" in codes(found)
    near = changed(STUDY, threshold=found.looks[0].z - 0.02, events=found.design.events, futility="none")
    assert continuity_of(analysed(looks, cleaned, near))[0].doubts == (
        "That could have turned the selection.",
    )


def test_a_study_file_whose_second_transfer_recodes_the_arms(shared):
    found = analyse_study(load_study(shared / "faults" / "look2-arms-recoded" / "study.toml"))
    assert "looks-disagree" in codes(found)
