from core.report.design.sentences import design_detail
from core.report.design.tables import assumptions_table
from core.report.documents.make import make_report
from core.report.documents.protocol import methods_paragraphs
from core.report.documents.request import Request
from core.report.documents.tables import plan_table
from core.study.model import Study
from core.workflow.design import design_study
from tests.ui.interim.trials import FIRST, LAST, view_of, with_looks, words

BASE = {"prevalence": (0.6, 0.4), "log_hazard_ratio": -0.5}


def guided(analysis=None, **design):
    study = Study(design=BASE | {"kind": "guided"} | design, analysis=analysis or {})
    return design_study(study), study.analysis


def values(table):
    return {row[0]: row[1] for row in table.rows}


def test_a_nominal_alpha_is_said_to_hold_for_one_design_only():
    lowered, same = (
        design_study(Study(design=BASE | {"events_per_information": 5.0, "nominal_alpha": nominal}))
        for nominal in (0.02, 0.025)
    )
    assert "nominal α of 0.02," in design_detail(lowered) and "nominal α of" not in design_detail(same)
    assert all("find it again after any change" in design_detail(design) for design in (lowered, same))


def test_the_plan_shows_the_settings_of_a_method_that_only_selects():
    design, plan = guided({"horizon": 2.0}, keep_if={"rmst": 1.0})
    shown = values(plan_table(plan, design.keep_if))
    assert shown["Horizon, years"] == "2" and "Fallback" not in shown


def test_the_guided_assumptions_have_one_m_and_the_selection_probability():
    shown = values(assumptions_table(guided(events_per_information=(4.0, 9.0))[0]))
    assert shown["Events per unit of information, m"] == "4"
    assert shown["Threshold that sizes the first look, ζ"] == "0.754 (from ψ = 0.6)"


def test_the_protocol_says_what_becomes_of_missing_values():
    text = " ".join(methods_paragraphs(*guided({"strata": ["site"], "covariates": ["age"]})))
    assert "stratifying factor is a level of its own" in text and "takes its subgroup's mean" in text
    assert "missing" not in " ".join(methods_paragraphs(*guided()))


def test_a_candidate_that_ends_at_the_first_look_has_one_bound():
    design, plan = guided(prevalence=(0.2, 0.8), events=(50, 150))
    assert "; 2.241 for the full population." in " ".join(methods_paragraphs(design, plan))
    assert any(notice.message.startswith("If the full population is selected") for notice in design.notices)


def test_error_rates_and_the_p_value_are_called_nominal_where_they_are():
    for nominal in (0.02, 0.025, None):
        view = view_of(with_looks(FIRST, LAST, nominal_alpha=nominal))
        design, closed = (words(make_report(view, Request(kind)).blocks) for kind in ("design", "closed"))
        assert ("These error rates are nominal" in design) == (nominal == 0.02)
        assert ("held against the nominal α of 0.02." in closed) == (nominal == 0.02)
