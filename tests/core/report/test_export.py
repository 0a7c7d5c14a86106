import csv

import openpyxl
import pytest

from core.report.numbers import percent, ratio
from core.report.simulation.export import export_simulation, export_trials
from core.workflow.simulate import simulate_study
from tests.core.simulation.studies import study_with


@pytest.fixture(scope="module")
def run():
    return simulate_study(study_with(30, ("cox",), {"subgroups": ("=1+1", "{=2}")}, log_hazard_ratio=-0.4))


def test_a_formula_stays_text_in_a_workbook(run, tmp_path):
    export_trials(run, tmp_path / "trials.xlsx")
    _, *rows = openpyxl.load_workbook(tmp_path / "trials.xlsx").active.iter_rows()
    assert [row[0].value for row in rows] == list(range(1, 31))
    assert {"=1+1", "{=2}"} <= {row[1].value for row in rows}
    assert {row[1].data_type for row in rows} == {"s"}


def test_the_rows_of_trials_add_up_to_the_summary(run, tmp_path):
    export_trials(run, tmp_path / "trials.csv")
    export_simulation(run.simulation, tmp_path / "summary.csv")
    trials, summary = (
        list(csv.DictReader((tmp_path / name).read_text(encoding="utf-8-sig").splitlines()))
        for name in ("trials.csv", "summary.csv")
    )
    values = {row["result"]: row["value"] for row in summary}
    assert float(values["reject_any"]) == sum(row["cox.decision"] == "efficacy" for row in trials) / 30
    assert float(values["selection.=1+1"]) == sum(row["cox.selected"] == "'=1+1" for row in trials) / 30


def test_rounding_never_shows_a_certainty_that_is_not_there():
    assert [percent(share) for share in (0, 1e-5, 0.5, 0.99999, 1)] == [
        "0.0%",
        "<0.1%",
        "50.0%",
        ">99.9%",
        "100.0%",
    ]
    assert [ratio(value) for value in (-800, -3, 0, 800)] == ["<0.001", "0.050", "1.00", ">1000"]
