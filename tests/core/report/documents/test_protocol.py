import pytest

from core.report.documents.protocol import methods_paragraphs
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
    ],
)
def test_the_methods_are_true_to_the_options(design, plan, said, unsaid):
    study = Study(design=DesignInputs(**BASE | design), analysis=AnalysisPlan(**plan))
    text = " ".join(methods_paragraphs(design_study(study), study.analysis))
    assert [words for words in said if words not in text] == []
    assert [words for words in unsaid if words in text] == []
