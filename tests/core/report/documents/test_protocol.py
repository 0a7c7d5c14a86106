import pytest

from core.report.design.protocol_parts import estimator_words
from core.report.documents.protocol import methods_paragraphs
from core.study.methods import METHODS
from core.study.model import AnalysisPlan, DesignInputs, Spending, Study
from core.workflow.design import design_study

BASE = {"prevalence": (2 / 3, 1 / 3), "log_hazard_ratio": -0.5, "events_per_information": 5.0}


@pytest.mark.parametrize(
    ("design", "plan", "said", "unsaid"),
    [
        (
            {},
            {},
            [
                "conditional score",
                "all later ones use",
                "46 events in S1",
                "exceeds 0.754",
                "are binding",
                "Burdon",
            ],
            ["non-binding", "RMST", "assumed to be"],
        ),
        (
            {"futility": "non-binding", "alpha_spending": Spending("obrien-fleming"), "timing": (0.6,)},
            {"method": "cox", "ties": "efron"},
            ["up to 3 analyses", "O'Brien–Fleming", "non-binding", "Efron", "makes no decision"],
            ["conditional score", "are binding", "biomarker"],
        ),
        (
            {"futility": "none", "alpha_spending": Spending("hwang-shih-decani", -4), "alpha": 0.05},
            {"fallback": "none"},
            ["no futility boundary", "parameter −4", "α of 0.05", "makes no decision"],
            ["type II", "Cox"],
        ),
        (
            {"rmst_difference": 0.4, "events_per_information": 3.0},
            {"method": "rmst", "horizon": 2.0, "knots": (0.5, 1.0)},
            ["up to 2 years", "0.5 and 1", "RMST difference of 0.400 years"],
            ["hazard ratio"],
        ),
        ({"events_per_information": None, "events": (47, 206)}, {}, ["assumed to be", "nothing shows"], []),
        (
            {"allocation_ratio": 2.0, "nominal_alpha": 0.021},
            {},
            [
                "randomised 2:1",
                "nominal one-sided α of 0.021",
                "at most 0.025",
                "0.61 at a given biomarker level",
            ],
            [],
        ),
        (
            {"rmst_difference": 0.4},
            {"method": "rmst", "trajectory": "response", "response_weeks": 6.0, "below_limit": "censored"},
            ["complete after 6 weeks", "taken as censored"],
            [],
        ),
        (
            {"kind": "guided", "alpha_shares": {"S1": 0.8, "full": 0.2}},
            {"method": "log-rank", "strata": ("region",), "covariates": ("age",), "better": "higher"},
            [
                "by region and adjusted for age and the baseline",
                "S1 (0.02) and the full population (0.005)",
                "a higher",
            ],
            ["given biomarker level", "Burdon", "median-unbiased", "nan", "–%"],
        ),
        (
            {"kind": "guided", "keep_if": {"rmst": 1.0}},
            {"method": "log-rank", "baseline_biomarker": False, "horizon": 2.0},
            [
                "no strata and with no covariates",
                "is above 1.000",
                "up to 2 years",
                "never tested",
            ],
            ["baseline biomarker", "HC3"],
        ),
    ],
)
def test_the_methods_are_true_to_the_options(design, plan, said, unsaid):
    study = Study(design=DesignInputs(**BASE | design), analysis=AnalysisPlan(**plan))
    text = " ".join(methods_paragraphs(design_study(study), study.analysis))
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []


@pytest.mark.parametrize("method", METHODS)
def test_every_method_has_all_its_braces_filled(method):
    assert "{" not in estimator_words(method, AnalysisPlan())
