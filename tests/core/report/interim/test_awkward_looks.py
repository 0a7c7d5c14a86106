"""Looks whose sentences could be read as saying more, or something else, than the result does."""

import datetime
from dataclasses import replace

import numpy as np

import resources
from core import analyse_study
from core.report.interim.overview import analysis_overview
from core.report.interim.path_figure import path_figure
from core.report.interim.sections import inference_blocks, methods_blocks
from core.report.interim.stages import answer, pinned_notices
from core.study.file import load_study
from core.study.model import DesignInputs, Look, Study
from tests.core.report.drawing.test_layout import labels
from tests.ui.interim.trials import FIRST, typed, with_looks, words

GUIDED = Study(design=DesignInputs(kind="guided", prevalence=(0.6, 0.4), log_hazard_ratio=-0.5))
STOP = typed(S1=(-1.5, 1 / 3, 46), S2=(0.1, 0.4, 26))


def guided(*looks):
    return analyse_study(replace(GUIDED, looks=looks))


def test_a_first_look_says_whose_events_it_counts():
    analysis = guided(typed(S1=(-0.4, 1 / 3, 37), S2=(-0.4, 0.4, 26)))
    text = words(analysis_overview(analysis))
    assert "Looks (* in S1," in text and "Full population | continue | 37 of 37* |" in text
    assert path_figure(analysis).rows[0].texts[0] == "63"
    assert "37*" not in words(analysis_overview(guided(typed(S1=(-0.4, 1 / 3, 37), S2=(0.4, 0.4, 26)))))


def test_a_p_value_says_that_it_is_divided_by_the_share():
    lost = guided(typed(S1=(-0.4, 1 / 3, 37), S2=(0.4, 0.4, 26)), typed(S1=(0.1, 0.15, 200)))
    text = words(inference_blocks(lost))
    assert "p = 1 (" in text and "divided by its share of α (0.5) and capped at 1." in text


def test_a_stop_with_nothing_selected_speaks_of_the_committee_and_not_of_boundaries():
    nothing = typed(S1=(0.1, 0.25, 70), S2=(-0.9, 0.4, 26))
    analysis = guided(nothing)
    assert "lets the committee make its own selection" in answer(analysis).text
    assert "Its boundaries" not in words(analysis_overview(analysis))
    assert (
        "committee" not in answer(analyse_study(with_looks(typed(S1=(0.1, 0.3, 46), S2=(0, 0.4, 26))))).text
    )


def test_a_look_that_stops_does_not_say_that_the_trial_goes_on():
    design = replace(GUIDED.design, alpha_shares={"S1": 1.0})
    look = typed(S1=(-1.5, 1 / 3, 37), S2=(-0.8, 0.4, 26))
    text = words(analysis_overview(analyse_study(Study(design=design, looks=(look,)))))
    assert text.startswith("Stop for efficacy in S1.") and "leaves out S2" in text and "goes on" not in text


def test_a_summary_of_the_new_events_alone_is_questioned_beside_the_decision():
    analysis = analyse_study(with_looks(FIRST, typed(S1=(-0.9, 0.4, 30), final=True)))
    [notice] = pinned_notices(analysis)
    assert notice.code == "summary-fewer-events" and "30 in S1 against 46" in notice.message
    assert not pinned_notices(analyse_study(with_looks(FIRST, typed(S1=(-0.9, 0.3, 46), final=True))))


def test_an_overruns_fallback_is_not_taken_for_the_decisions():
    again = typed(S1=(-1.4, 0.3, 55), overrun=True, method="cox-biomarker")
    analysis = analyse_study(with_looks(STOP, again))
    [notice] = pinned_notices(analysis)
    assert notice.message.startswith("In the over-run only: Look 2 uses the fallback")
    assert "(55 events in S1, by the fallback, Cox with biomarker), the" in words(analysis_overview(analysis))


def test_a_method_that_selects_is_not_called_a_mere_comparison():
    study = load_study(resources.GUIDED_EXAMPLE, {"design.keep_if": {"cox": 0.5}})
    assert "also uses Cox to select" in words(methods_blocks(analyse_study(study)))


def test_a_test_without_an_estimate_has_no_table_of_nothing(tmp_path):
    rows = [
        f"{k},{'AB'[k % 2]},{'EC'[k // 20]},{400 if k < 20 else 10 * k - 150},{k // 20}" for k in range(40)
    ]
    (tmp_path / "patients.csv").write_text("\n".join(["id,group,arm,days,died", *rows]))
    patients = {
        "file": str(tmp_path / "patients.csv"),
        "id": "id",
        "time": "days",
        "unit": "days",
        "event": {"column": "died", "values": [1], "censored": [0]},
        "arm": {"column": "arm", "experimental": ["E"], "control": ["C"]},
        "subgroup": {"column": "group", "values": {"S1": ["A"], "S2": ["B"]}},
    }
    analysis = analyse_study(Study(design=GUIDED.design, patients=patients, looks=(Look(final=True),)))
    text = words(analysis_overview(analysis))
    assert "The hazard ratio in the full population has no finite estimate." in text
    assert "not estimable" not in text and "in full" not in text


def test_no_decision_names_the_subgroup_that_each_advice_is_for():
    study = replace(load_study(resources.EXAMPLE), looks=(Look(cutoff=datetime.date(2024, 6, 1)),))
    text = answer(analyse_study(study)).text
    assert f"{study.design.subgroups[1]}: A fit needs 3 events" in text


def test_the_numbers_under_many_looks_never_overprint():
    design = replace(GUIDED.design, timing=tuple(np.linspace(0.5, 0.95, 10).tolist()))
    figure = path_figure(analyse_study(Study(design=design, looks=(FIRST,))))

    def planned_events(width):
        return sorted(
            each.x for each in labels(figure, width) if each.text[0] == "(" and "." not in each.text
        )

    assert len(planned_events(1200)) == 11 and np.diff(planned_events(400)).min() >= 7 * len("(200)")
    assert list(figure.x.ticks.values())[-1] == "12"
