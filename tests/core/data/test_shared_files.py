"""Public and faulty files from outside the project: the first gain no warning, the second their right values."""

import re

import pytest

from core.data.load import load_look
from core.estimation.fit import fit_cohort
from core.study.file import load_study
from tests.core.data.forms import findings_of, warnings_of

# Each folder, and the findings whose first remedy is applied in turn.
FAULTS = {
    "adtte-months-plus-one": ["first-day-counted"],
    "adtte-two-parameters-row-last": ["mixed-endpoints"],
    "dtype-below-limit-dropped": [],
    "filter-drops-patients-unsaid": ["filter-near-match", "filter-left-out"],
    "lab-failure-words-refused": ["samples-not-done"],
    "one-row-per-variant": ["several-rows-per-draw"],
    "redcap-longitudinal-refused": [],
    "sample-without-date-refused": ["bad-cell"],
    "sdtm-below-limit-blank": ["not-detected-blank"],
    "wide-later-visits-ignored": ["visits-unmapped"],
    "xlsx-1904-plain-numbers": [],
    "xlsx-percent-cells": [],
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_faults_remedies_give_the_right_value(shared, name):
    study = load_study(shared / "faults" / name / "study.toml")
    look = next(iter(study.looks), None)
    for code in FAULTS[name]:
        study = findings_of(study, look)[code].remedies[0].applied(study)
    assert not warnings_of(study, look)
    right = (shared / "faults" / name / "EXPECTED.txt").read_text(encoding="utf-8").partition("Right")[2]
    expected = [float(value) for value in re.findall(r"log HR (\S+)", right)[:2]]
    fits = fit_cohort(load_look(study, look).cohort, study.analysis.method, study.analysis)
    assert [fits[subgroup].estimate for subgroup in ("S1", "S2")] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("name", ["pacto", "checkpac", "cdisc-pilot", "ffcd", "aids", "adam-synthetic"])
def test_clean_files_have_no_false_warning(shared, name):
    # The synthetic laboratory data were generated without regard to the patients' follow-up.
    expected = {"unit-looks-wrong"} if name == "adam-synthetic" else set()
    assert warnings_of(load_study(shared / "studies" / f"{name}.toml")) == expected
