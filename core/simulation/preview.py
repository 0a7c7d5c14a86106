"""The survival curves and trajectories that a scenario implies."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Floats
from core.estimation.joint.curves import JointParameters, rmst_difference, survival
from core.simulation.patients import PATIENT, data_at, recruit
from core.simulation.scenario import LONGEST_YEARS, subgroup_models, world_of
from core.study.model import Study

_EXAMPLES = 24


@dataclass(frozen=True, eq=False)
class SubgroupPreview:
    """Pairs are control, then experimental."""

    times: Floats
    survival: tuple[Floats, Floats]
    median: tuple[float | None, float | None]
    mean_biomarker: tuple[Floats, Floats]  # of everyone who entered, alive or not
    trajectories: tuple[tuple[int, Floats, Floats], ...]  # some patients' arm, sample times and values
    rmst_difference: float  # up to the plan's horizon


def preview(study: Study) -> dict[str, SubgroupPreview]:
    models, world = subgroup_models(study), world_of(study, _EXAMPLES)._replace(most_patients=_EXAMPLES)
    coarse = np.geomspace(0.01, LONGEST_YEARS, 40)
    alive = survival(models[0], 0, coarse)
    end = 4 * float(np.interp(-(1 + alive[-1]) / 2 if alive[-1] > 0.4 else -0.5, -alive, coarse))
    times = np.linspace(0, end, 61)
    result = {}
    for j, (name, model) in enumerate(zip(study.design.subgroups, models, strict=True)):
        patients = np.empty(_EXAMPLES, PATIENT)
        count, _, _ = recruit(world, j, patients, 0, 1 << j, 0, 1)
        patients["arrival"] = 0
        _, _, arm, start, at, value, *_ = data_at(world, patients, count, j, end, True)
        curves = survival(model, 0, times), survival(model, 1, times)
        result[name] = SubgroupPreview(
            times=times,
            survival=curves,
            median=(_median(times, curves[0]), _median(times, curves[1])),
            mean_biomarker=(_mean_line(model, 0, times), _mean_line(model, 1, times)),
            trajectories=tuple(
                (int(arm[i]), at[start[i] : start[i + 1]], value[start[i] : start[i + 1]])
                for i in range(count)
            ),
            rmst_difference=rmst_difference(model, study.analysis.horizon),
        )
    return result


def _mean_line(model: JointParameters, arm: int, times: Floats) -> Floats:
    return model.intercept_mean + (model.slope_mean + arm * model.treatment_slope) * times


def _median(times: Floats, alive: Floats) -> float | None:
    return float(np.interp(-0.5, -alive, times)) if alive[-1] <= 0.5 else None
