"""The survival curves and trajectories that a scenario implies."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.estimation.joint.curves import JointParameters, rmst_difference, survival
from core.simulation.cohorts import cohort_of
from core.simulation.scenario import LONGEST_YEARS, example_data, subgroup_models, world_of
from core.study.model import Study
from core.units import YEARS_PER

_EXAMPLES = 24
_COUNTED = 4_000


@dataclass(frozen=True, eq=False)
class SubgroupPreview:
    """Pairs are control, then experimental."""

    times: Floats
    survival: tuple[Floats, Floats]
    median: tuple[float | None, float | None]
    mean_biomarker: tuple[Floats, Floats]  # of everyone who entered, alive or not
    trajectories: tuple[tuple[int, Floats, Floats], ...]  # some patients' arm, sample times and values
    rmst_difference: float  # up to the plan's horizon
    mean_reading: Floats | None  # of the experimental arm, where an assay shift sets it apart
    detection_limit: float | None
    not_detected: float | None  # the share of all samples


def preview(study: Study) -> dict[str, SubgroupPreview]:
    models, world = subgroup_models(study), world_of(study, 1)
    coarse = np.geomspace(0.01, LONGEST_YEARS, 40)
    alive = survival(models[0], 0, coarse)
    end = 4 * float(np.interp(-(1 + alive[-1]) / 2 if alive[-1] > 0.4 else -0.5, -alive, coarse))
    bends = [model.response_weeks * YEARS_PER["weeks"] for model in models]
    times = np.union1d(np.linspace(0, end, 61), [bend for bend in bends if bend < end])
    result = {}
    for j, (name, model) in enumerate(zip(study.design.subgroups, models, strict=True)):
        _, _, arm, start, at, value, *_ = example_data(world, j, _EXAMPLES, end)
        shift, limit = (float(world.models[j][key]) for key in ("assay_shift", "detection_limit"))
        limits = example_data(world, j, _COUNTED, end).sample_limit if limit > -np.inf else np.empty(0)
        curves = survival(model, 0, times), survival(model, 1, times)
        result[name] = SubgroupPreview(
            times=times,
            survival=curves,
            median=(_median(times, curves[0]), _median(times, curves[1])),
            mean_biomarker=(_mean_line(model, 0, times), _mean_line(model, 1, times)),
            trajectories=tuple(
                (int(arm[i]), at[start[i] : start[i + 1]], value[start[i] : start[i + 1]])
                for i in range(_EXAMPLES)
            ),
            rmst_difference=rmst_difference(model, study.analysis.horizon),
            mean_reading=_mean_line(model, 1, times, shift) if shift else None,
            detection_limit=limit if limit > -np.inf else None,
            not_detected=float(np.isfinite(limits).mean()) if len(limits) else None,
        )
    return result


def example_cohort(study: Study, patients: int, years: float) -> Cohort:
    """This many simulated patients in each subgroup, each followed for these years."""
    world, names = world_of(study, 1), study.design.subgroups
    parts = [example_data(world, j, patients, years) for j in range(len(names))]
    return cohort_of(names, parts, np.arange(patients * len(names)))


def _mean_line(model: JointParameters, arm: int, times: Floats, shift: float = 0.0) -> Floats:
    early = model.response_mean + arm * model.treatment_response + shift
    so_far = np.minimum(times / (model.response_weeks * YEARS_PER["weeks"]), 1)
    return model.intercept_mean + (model.slope_mean + arm * model.treatment_slope) * times + early * so_far


def _median(times: Floats, alive: Floats) -> float | None:
    return float(np.interp(-0.5, -alive, times)) if alive[-1] <= 0.5 else None
