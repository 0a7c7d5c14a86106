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
