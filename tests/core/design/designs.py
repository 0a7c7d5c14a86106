from core.design import kinds
from core.study.model import Study
from core.study.plan import plan_of


def solve_design(inputs, method, effect):
    return kinds.solve_design(plan_of(Study(design=inputs, analysis={"method": method})), effect)
