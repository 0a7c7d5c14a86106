from dataclasses import replace

from core.study.presets import BASE_STUDY


def study_with(trials=200, methods=("conditional-score",), design=None, analysis=None, **scenario):
    """The base case, with changes."""
    return replace(
        BASE_STUDY,
        design=replace(BASE_STUDY.design, **(design or {})),
        analysis=replace(BASE_STUDY.analysis, **(analysis or {})),
        scenario=replace(BASE_STUDY.scenario, **scenario),
        simulation=replace(BASE_STUDY.simulation, trials=trials, methods=methods),
    )


# Made-up values in the range of real ctDNA: an early fall, regrowth, and a limit of detection.
CTDNA = {
    "log_hazard_ratio": (-0.35, 0.0),
    "treatment_response": (-1.2, 0.0),
    "association": 0.35,
    "error_variance": 0.7,
    "intercept_mean": 3.5,
    "intercept_variance": 3.0,
    "slope_mean": 3.0,
    "slope_variance": 6.0,
    "covariance": 0.0,
    "response_mean": -2.5,
    "response_variance": 3.0,
    "detection_limit": -0.5,
    "hazard": (1.0,),
    "knots": (),
    "visit_weeks": (0, 4, 8, 12),
    "then_every_months": 2.0,
}


def guided_study(trials=200, methods=(), design=None, analysis=None, **scenario):
    design = {"kind": "guided", "events": (35, 180)} | (design or {})
    return study_with(trials, methods, design, {"method": "log-rank"} | (analysis or {}), **CTDNA | scenario)
