"""The Cox model with the arm and the latest sample; see docs/estimators.md."""

import math

from core.arrays import Floats
from core.compiled import kernel
from core.estimation.result import blank_result
from core.estimation.risk_sets import risk_sets
from core.estimation.roots import EXACT, cox_root
from core.estimation.score import determinant
from core.estimation.signature import ASSOCIATION, EFRON, ESTIMATE, OK, SE, SEPARATION, STATUS, SubgroupData


@kernel
def fit_cox_biomarker(data: SubgroupData, options: Floats) -> Floats:
    risk = risk_sets(data, bool(0))
    result = blank_result(len(risk.times))
    if result[STATUS] != OK:
        return result
    root = cox_root(risk, options[EFRON] != 0, EXACT)
    if not root.found:
        result[STATUS] = SEPARATION
        return result
    result[ESTIMATE], result[ASSOCIATION] = root.theta, root.gamma / risk.unit
    result[SE] = math.sqrt(root.at.a11 / determinant(root.at))
    return result
