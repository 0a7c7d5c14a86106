"""Several rows for one draw or one patient, columns for visits, and what a filter leaves out."""

import numpy as np
import pytest

from core.data.cells import match_key
from core.data.likeness import nearly_matches
from core.data.load import load_look
from core.problems import InputError
from core.study.mapping import EventCoding
from core.study.model import Look
from tests.core.data.forms import (
    assert_is_clean,
    changed,
    findings_of,
    remedied,
    study_of,
    trial,
    warnings_of,
    with_cell,
    with_column,
    write_csv,
    written,
)

PATIENTS, SAMPLES = trial()
DRAWS = [SAMPLES[0], *{tuple(row[:2]): row for row in SAMPLES[1:]}.values()]


def values_of(study):
    return np.exp(load_look(study).cohort.sample_value)


@pytest.mark.parametrize("name", ["gene", "PARAM", "GFTESTCD", "Analyte", "Zielstruktur"])
def test_a_row_for_each_variant_names_the_column(tmp_path, name):
    rows = [[*DRAWS[0], "barcode", name]]
    for number, row in enumerate(DRAWS[1:]):
        rows += [[*row[:3], row[3] / 3, f"B{number}a", "KRAS"], [*row, f"B{number}b", "TP53"]]
    expected = values_of(written(tmp_path, None, DRAWS))
    study = written(tmp_path, None, rows)
    assert f'differ in "{name}"' in findings_of(study)["several-rows-per-draw"].message
    for choice in (0, 4):  # the highest, or TP53 alone
        mended = remedied(study, "several-rows-per-draw", choice)
        np.testing.assert_allclose(values_of(mended), expected)
        assert not warnings_of(mended)
    assert not warnings_of(remedied(study, "several-rows-per-draw", -1))


@pytest.mark.parametrize(
    ("how", "expected"), [("max", [6, 4, 0.5]), ("mean", [4, 2.25, 0.5]), ("sum", [8, 4, 0.5])]
)
def test_combining_comes_before_the_transform(tmp_path, how, expected):
    cells = [(0, 2), (0, 6), (1, "ND"), (1, 4), (2, "<1"), (2, "<3"), (2, "")]
    rows = [["id", "day", "value"], *([3, *cell] for cell in cells)]
    cohort = load_look(written(tmp_path, None, rows, samples={"combine": how, "not_detected": 0.5})).cohort
    np.testing.assert_allclose(np.exp(cohort.sample_value), expected)
    assert cohort.sample_detected.tolist() == [True, True, False]
    np.testing.assert_allclose(np.exp(cohort.sample_limit), [np.nan, np.nan, 2 if how == "mean" else 3])


def test_numbered_replicates_are_no_warning(tmp_path):
    rows = [[*DRAWS[0], "Replicate"], *([*row[:3], row[3] * k, f"R{k}"] for row in DRAWS[1:] for k in (1, 2))]
    assert not warnings_of(written(tmp_path, None, rows))
    assert warnings_of(written(tmp_path, None, [row[:4] for row in rows])) == {"several-rows-per-draw"}


def test_a_second_analyte_on_other_days(tmp_path):
    rows = with_column([*SAMPLES, [3, 3, "", 0.5]], "Test", lambda row: "CEA" if row["day"] == 3 else "ctDNA")
    assert_is_clean(remedied(written(tmp_path, None, rows), "mixed-parameters"))


@pytest.mark.parametrize("name", ["PARAMCD", "Endpoint", "type"])
@pytest.mark.parametrize("settings", [{}, {"row": "last"}, {"row": "last", "both": True}])
def test_two_endpoints_are_never_merged(tmp_path, name, settings):
    longer = changed(PATIENTS, "days", lambda days: days + 30)
    rows = with_column(PATIENTS, name, lambda row: "PFS") + with_column(longer, name, lambda row: "OS")[1:]
    where = {name: ["PFS", "OS"]} if settings.get("both") else {}
    study = written(tmp_path, rows, patients={"row": settings.get("row"), "where": where})
    with pytest.raises(InputError, match=f'column "{name}".*different endpoints'):
        load_look(study)
    assert_is_clean(remedied(study, "mixed-endpoints"))


def test_an_event_before_the_last_row_is_warned_of(tmp_path):
    rows = with_cell([*PATIENTS, PATIENTS[1]], 62, "days", 1)
    assert warnings_of(written(tmp_path, rows, patients={"row": "last"})) == {"event-before-last-row"}


def redcap(blank):
    names = ["id", "redcap_event_name", "arm", "grp", "entry", "itt", "day", "value", "days", "status"]
    rows = []
    for own in [*PATIENTS[1:], [99, *PATIENTS[1][1:]]]:
        facts = dict(zip(PATIENTS[0], own, strict=True)) | {"itt": "N" if own[0] == 99 else "Y"}
        forms = [("baseline", {name: facts[name] for name in names[2:6]})]
        forms += [("draw", {"day": row[1], "value": row[3]}) for row in SAMPLES if row[0] == own[0]]
        forms += [("follow_up", {"days": facts["days"]}), ("outcome", {"status": facts["status"]})]
        rows += [[own[0], form, *(cells.get(name, blank) for name in names[2:])] for form, cells in forms]
    return [names, *rows]


@pytest.mark.parametrize("blank", ["", "."])
@pytest.mark.parametrize("row", [None, "last"])
def test_a_longitudinal_redcap_export(tmp_path, blank, row):
    path = write_csv(tmp_path / "redcap.csv", redcap(blank))
    assert_is_clean(study_of(path, path, patients={"where": {"itt": ["Y"]}, "row": row}))


@pytest.mark.parametrize(
    ("cells", "said"),
    [({"arm": "B"}, "both arms"), ({"days": 5000}, "a blank"), ({"status": "alive"}, "a blank")],
)
def test_facts_that_disagree_are_not_gathered(tmp_path, cells, said):
    rows = redcap("")
    rows.append([1, "extra", *(cells.get(name, "") for name in rows[0][2:])])
    with pytest.raises(InputError, match=said):
        load_look(study_of(write_csv(tmp_path / "redcap.csv", rows), patients={"row": "last"}))


def test_a_filter_says_how_many_patients_it_leaves_out(tmp_path):
    rows = with_column(PATIENTS, "ITTFL", lambda row: {1: "Yes", 2: "Yes", 3: ""}.get(row["id"], "Y"))
    study = written(tmp_path, [*rows, [99, *rows[1][1:-1], "N"]], patients={"where": {"ittfl": ["Y"]}})
    said = findings_of(study)["filter-left-out"].message
    assert '4 patients: 2 with "Yes", 1 with a blank, 1 with "N"' in said
    assert_is_clean(remedied(remedied(study, "filter-near-match"), "filter-left-out"))


def test_the_rows_of_other_parameters_are_no_patients_left_out(tmp_path):
    rows = with_column(PATIENTS, "PARAMCD", lambda row: "OS") + [[*row, "PFS"] for row in PATIENTS[1:]]
    where = {"where": {"PARAMCD": ["OS"]}}
    assert "filter-left-out" not in findings_of(written(tmp_path, rows, patients=where))
    study = written(tmp_path, with_cell(rows, 4, "PARAMCD", "OS."), patients=where)
    assert warnings_of(study) == {"filter-near-match", "filter-left-out"}
    assert_is_clean(remedied(study, "filter-near-match"))


def test_a_filter_that_drops_what_was_not_detected(tmp_path):
    rows = with_column(SAMPLES, "call", lambda row: "Detected" if row["value"] else "Not detected")
    study = written(tmp_path, None, rows, samples={"where": {"call": ["Detected"]}})
    assert_is_clean(remedied(study, "filter-left-out"))


@pytest.mark.parametrize(
    ("value", "kept"),
    [
        ("OS.", "OS"),
        ("O S", "OS"),
        ("TRUE", "Y"),
        ("Plaecbo", "Placebo"),
        ("M", "Male"),
        ("Négatif", "Negatif"),
    ],
)
def test_near_matches(value, kept):
    assert nearly_matches(value, kept, rare=True)


@pytest.mark.parametrize(
    ("value", "kept"),
    [
        *[
            ("PFS2", "PFS"),
            ("ALT", "AST"),
            ("Arm A", "Arm B"),
            ("Female", "Male"),
            ("HER2+", "HER2-"),
            ("<25", ">25"),
        ],
        *[
            (1.5, 15),
            ("Stage II", "Stage III"),
            ("Untreated", "Treated"),
            ("N", "Y"),
            ("Not evaluable", "Evaluable"),
        ],
    ],
)
def test_values_that_differ_on_purpose(value, kept):
    assert not nearly_matches(value, kept, rare=True)


@pytest.mark.parametrize(
    "zero", ["0.0E+00", "0,000E+00", "0.", ".0", "00", "-0", "+0.000", "0e0", "0,000", "0%", "０"]
)
def test_a_number_matches_however_it_is_spelled(tmp_path, zero):
    rows = changed(PATIENTS, "status", lambda status: zero if status == "dead" else "1.0E+00")
    assert_is_clean(written(tmp_path, rows, patients={"event": EventCoding("status", (0,), (1,))}))
    assert match_key("1,000") not in (match_key(1), match_key(1000))


def test_a_slip_for_the_event_is_not_censored_in_silence(tmp_path):
    rows = with_cell(PATIENTS, 2, "status", "Dead.")
    study = written(tmp_path, rows, patients={"event": EventCoding("status", ("dead",))})
    assert_is_clean(remedied(study, "censoring-values"))


@pytest.mark.parametrize(
    ("header", "visits", "added"),
    [
        (["vaf_0", "vaf_7", "vaf_21", "cea_7"], {"vaf_0": 0, "vaf_7": 7}, {"vaf_21": 21}),
        (["v1", "t1", "v2", "t2"], {"v1": "t1"}, {"v2": "t2"}),
        (["Baseline", "Week 4", "Week 12", "age"], {"Baseline": 0, "Week 4": 28}, {"Week 12": 84}),
        (
            ["ctDNA_C1D1", "ctDNA_C2D1", "ctDNA_EOT", "CEA_C1D1"],
            {"ctDNA_C1D1": 0, "ctDNA_C2D1": 21},
            {"ctDNA_EOT": ""},
        ),
    ],
)
def test_visits_that_appeared_since_the_mapping_was_made(tmp_path, header, visits, added):
    settings = {"value": None, "time": None, "visits": visits}
    study = written(tmp_path, None, [["id", *header], [3, 1, 2, 3, 4]], samples=settings)
    assert f'values in "{next(iter(added))}", which' in findings_of(study)["visits-unmapped"].message
    mended = remedied(study, "visits-unmapped")
    assert mended.samples.visits == visits | added
    assert "visits-unmapped" not in findings_of(remedied(study, "visits-unmapped", 1))


@pytest.mark.parametrize(
    ("unit", "written_as"),
    [
        ("days", lambda days: days + 1),
        ("months", lambda days: (days + 1) / 30.4375),
        ("months", lambda days: round((days + 1) / 30.4375, 2)),
        ("months", lambda days: round((days + 1) / 30.4375, 1)),
        ("months", lambda days: (days + 1) / 30.4),
        ("months", lambda days: days / 30),
        ("years", lambda days: (days + 1) / 365.25),
    ],
)
def test_the_event_on_the_day_of_the_cutoff_counts(tmp_path, unit, written_as):
    study = written(tmp_path, changed(PATIENTS, "days", written_as), patients={"unit": unit})
    deaths = sorted(row[6] for row in PATIENTS[1:] if row[4] == "dead")
    look = Look(cutoff=deaths[30])
    (code,) = warnings_of(study, look)
    mended = remedied(study, code, look=look)
    for day in deaths[20::4]:
        assert load_look(mended, Look(cutoff=day)).cohort.event.sum() == sum(other <= day for other in deaths)
    assert not warnings_of(mended, look)
