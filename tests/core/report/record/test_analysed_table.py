from core.report.record.analysed import analysed_table
from core.study.file import load_study
from resources import GUIDED_EXAMPLE
from tests.core.record.projects import mapped

STUDY = mapped(
    load_study(GUIDED_EXAMPLE),
    patients={"where": {"ITT": ("Y",), "patient": ("P-001", "P-002")}},
    samples={"missing": ("QNS",)},
)


def test_it_states_the_endpoint_the_biomarker_and_the_filters_and_names_no_patient():
    rows = dict(analysed_table(STUDY).rows)
    assert (
        rows["Endpoint"] == "time to Status = “Dead”"
        and rows["Follow-up"] == "from Randomised to Last contact"
    )
    assert (rows["Biomarker"], rows["Transform"], rows["Not-detected value"]) == (
        "ctDNA (copies/mL)",
        "natural logarithm",
        "0.5",
    )
    assert rows["Filter of the patients"].startswith("ITT = “Y”, patient = 2 values")
    assert rows["Codes of missing samples"] == "“QNS”"


def test_a_blind_reader_is_not_told_the_codes_of_the_arms():
    assert "Experimental" in repr(analysed_table(STUDY)) and "Experimental" not in repr(
        analysed_table(STUDY, True)
    )
