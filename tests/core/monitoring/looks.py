"""Looks made from Z values and information."""

from dataclasses import replace

from core.estimation.estimate import Estimate
from core.monitoring.decision import decide
from core.study.model import DesignInputs
from tests.core.design.designs import solve_design

INPUTS = DesignInputs(prevalence=(2 / 3, 1 / 3), events_per_information=5.0)


def design_with(**changes):
    return solve_design(replace(INPUTS, **changes), "conditional-score", 0.5)


def estimate(z, information, method="conditional-score", events=None):
    se = information**-0.5
    return Estimate(method, "ok", events or round(5 * information), estimate=-z * se, se=se)


def first_look(design, z=(1.8, 0.0)):
    found = zip(design.subgroups, z, strict=True)
    return decide(design, [], {name: estimate(value, design.information[name][0]) for name, value in found})
