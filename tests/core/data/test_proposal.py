import datetime
from dataclasses import replace

import pytest

from core.data.load import load_look
from core.data.proposal import propose
from core.problems import InputError
from core.study.mapping import ArmCoding, EventCoding, SubgroupCoding
from core.study.model import Look, Study
from tests.core.data.forms import trial, write_csv, write_xpt, written

DAY = datetime.date(2024, 1, 1)


def adam_files(folder):
    adsl = [["USUBJID", "TRT01P", "TRT01A", "ITTFL", "SEX"]]
    adtte = [["USUBJID", "PARAMCD", "AVAL", "STARTDT", "ADT", "CNSR"]]
    adlb = [["USUBJID", "PARAMCD", "AVAL", "ADY", "DTYPE"]]
    for i in range(5):
        adsl.append([f"P{i}", "AB"[i % 2], "A", "YYYYN"[i], "F"])
        adtte.append([f"P{i}", "OS", 31, DAY, DAY + datetime.timedelta(30), i % 4])
        adlb += [[f"P{i}", "CTDNA", 2.0, day, kind] for day, kind in ((-1, ""), (1, ""), (15, "LOCF"))]
    return [
        write_xpt(folder / f"{name}.xpt", rows) for name, rows in (("c", adlb), ("b", adtte), ("a", adsl))
    ]


def completed(proposal):
    assert proposal.patients.arm == ArmCoding("TRT01P")
    subgroup = SubgroupCoding("SEX", {"S1": ("F",)})
    patients = replace(proposal.patients, arm=ArmCoding("TRT01P", ("A",), ("B",)), subgroup=subgroup)
    return Study(patients=patients, samples=proposal.samples)


def test_adam_is_recognised_by_its_columns(tmp_path):
    proposal = propose(adam_files(tmp_path), Study())
    cohort = load_look(completed(proposal), Look(cutoff=DAY + datetime.timedelta(30))).cohort
    assert proposal.adam
    assert cohort.ids.tolist() == ["P0", "P1", "P2", "P3"]
    assert cohort.event.tolist() == [True, False, False, False]
    assert cohort.time * 365.25 == pytest.approx([30] * 4)
    assert cohort.sample_time * 365.25 == pytest.approx([-1, 0] * 4)


def test_warnings_for_adam_mapped_by_hand(tmp_path):
    study = completed(propose(adam_files(tmp_path), Study()))
    source = replace(study.patients, study_day=False, event=EventCoding("CNSR", (1,)))
    notices = load_look(replace(study, patients=source), Look(cutoff=DAY)).notices
    assert {"first-day-counted", "cnsr-reversed"} <= {notice.code for notice in notices if notice.prominent}


def test_other_files_get_columns_but_no_meanings(tmp_path):
    written(tmp_path)
    proposal = propose([tmp_path / "samples.csv", tmp_path / "patients.csv"], Study())
    patients, samples = proposal.patients, proposal.samples
    assert (patients.id, patients.time, patients.unit, patients.entry) == ("id", "days", "days", "entry")
    assert (patients.event, patients.arm) == (EventCoding("status", (), ()), ArmCoding("arm"))
    assert (samples.id, samples.time, samples.value) == ("id", "day", "value")


def test_a_wide_table_is_recognised(tmp_path):
    rows = [["Subject", "Baseline", "Week 4", "Week 12"], [1, 0.5, 0.2, "ND"], [2, 0.1, "", 0.3]]
    samples = propose([write_csv(tmp_path / "lab.csv", rows)], Study()).samples
    assert (samples.visits, samples.unit) == ({"Baseline": 0, "Week 4": 4, "Week 12": 12}, "weeks")


def test_files_that_fit_the_mapping_can_be_a_look(tmp_path):
    files = [write_csv(tmp_path / f"{name}.csv", rows) for name, rows in zip("ps", trial(), strict=True)]
    assert propose(files, written(tmp_path)).look == Look(patients=str(files[0]), samples=str(files[1]))
    assert propose(files[:1], written(tmp_path)).look is None


def test_a_file_that_cannot_be_read_is_named(tmp_path):
    (tmp_path / "plan.pdf").write_bytes(b"%PDF-1.7")
    assert "plan.pdf is a PDF" in propose([*adam_files(tmp_path), tmp_path / "plan.pdf"], Study()).notes[0]
    with pytest.raises(InputError, match="is a PDF"):
        propose([tmp_path / "plan.pdf"], Study())
