"""The log-rank kernels' results as Estimates."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.arrays import Floats
from core.data.cohort import Cohort
from core.estimation import signature
from core.estimation.advice import advice_for
from core.estimation.estimate import Estimate, Response, unions_of
from core.estimation.inputs import arrays_of, options_of
from core.estimation.log_rank import SCORE, SCORE_VARIANCE, fit_log_rank
from core.estimation.log_rank_union import Part, fit_union
from core.estimation.response import MEASURED_CONTROL, MEASURED_EXPERIMENTAL, Z, fit_response
from core.estimation.signature import SubgroupData, number_at
from core.study.methods import SURVIVAL_TEST
from core.study.model import AnalysisPlan


def log_rank_estimates(
    cohorts: Mapping[str, Cohort], plan: AnalysisPlan, names: Sequence[str]
) -> dict[str, Estimate]:
    """The subgroups that have a cohort here, then their unions. `names` holds all the trial's subgroups."""
    options = options_of(plan, SURVIVAL_TEST)
    arrays = {name: arrays_of(cohort, plan) for name, cohort in cohorts.items()}
    parts = {name: Part(data, options) for name, data in arrays.items()} if len(arrays) > 1 else {}
    estimates = {}
    for name, inside in unions_of(names, cohorts).items():
        members = [names[j] for j in inside]
        patients = sum(len(cohorts[member]) for member in members)
        if len(members) > 1:
            estimates[name] = _estimate(fit_union([parts[member] for member in members]), patients)
        else:
            result = fit_log_rank(arrays[name], options)
            estimates[name] = replace(
                _estimate(result, patients),
                response=response_of(arrays[name], options),
                advice=advice_for(int(result[signature.STATUS]), cohorts[name], SURVIVAL_TEST),
            )
    return estimates


def response_of(data: SubgroupData, options: Floats) -> Response | None:
    """None where there are no samples at all."""
    if not len(data.sample_time):
        return None
    result = fit_response(data, options)
    measured = result[[MEASURED_CONTROL, MEASURED_EXPERIMENTAL]].astype(int)
    control, experimental = (np.bincount(data.arm, minlength=2) - measured).tolist()
    return Response(
        estimate=number_at(result, signature.ESTIMATE),
        se=number_at(result, signature.SE),
        z=number_at(result, Z),
        patients=int(measured.sum()),
        left_out=(control, experimental),
    )


def _estimate(result: Floats, patients: int) -> Estimate:
    events = int(result[signature.EVENTS_USED])
    return Estimate(
        method=SURVIVAL_TEST,
        status=signature.STATUS_NAMES[int(result[signature.STATUS])],
        events=events,
        patients=patients,
        events_used=events,
        estimate=number_at(result, signature.ESTIMATE),
        se=number_at(result, signature.SE),
        score=float(result[SCORE]),
        score_variance=float(result[SCORE_VARIANCE]),
    )
