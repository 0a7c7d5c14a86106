"""Patients from the joint model; see "How a trial is simulated" in docs/simulation.md."""

import heapq
import math
from typing import Any

from core.arrays import Floats
from core.compiled import kernel
from core.simulation.random import branch, two_normals, uniform
from core.simulation.world import ARM, ARRIVAL, DROPOUT, EVENT, LINE, RESPONSE, SUBGROUP, Records, World


@kernel
def recruit(
    world: World,
    trial: int,
    patients: Records,
    count: int,
    recruiting: int,
    counted: int,
    events: int,
    enriched_at: float,
) -> tuple[int, float, bool]:
    """Add to the first `count` patients until the subgroups in the mask `counted` have these events.

    `enriched_at` is when a subgroup was dropped, or inf. Gives the new count, the time of the look, and
    whether the events were reached. If they never are, the look comes once recruitment has ended and the
    events have run out.
    """
    earliest = [0.0][:0]  # a heap of the negated times of the first events
    slower_from = enriched_at if world.enriched_rate != 1 else math.inf
    i, arrival = 0, 0.0
    while i < world.most_patients:
        if i >= count:
            key = branch(trial, i)
            following = _next_arrival(world, arrival, -math.log(uniform(key, ARRIVAL)), slower_from)
            if following == math.inf or (len(earliest) == events and following > -earliest[0]):
                break
            _draw(world, key, following, recruiting, patients[i])
        patient = patients[i]
        arrival = patient["arrival"]
        if counted >> patient["subgroup"] & 1 and patient["event"] < patient["dropout"]:
            if len(earliest) < events:
                heapq.heappush(earliest, -(arrival + patient["event"]))
            else:
                heapq.heappushpop(earliest, -(arrival + patient["event"]))
        i += 1
    return i, max(-earliest[0], arrival) if len(earliest) else arrival, len(earliest) == events


@kernel(_nrt=False, no_cpython_wrapper=True)
def _next_arrival(world: World, start: float, exposure: float, slower_from: float) -> float:
    """When the rate of entry has added up to `exposure` since `start`; inf if it never does."""
    knots, piece, found = world.recruitment_knots, 0, math.inf
    while start < math.inf:
        while piece < len(knots) and knots[piece] <= start:
            piece += 1
        end, rate = knots[piece] if piece < len(knots) else math.inf, world.patients_per_year[piece]
        if start < slower_from:
            end = min(end, slower_from)
        else:
            rate *= world.enriched_rate
        if rate > 0 and start + exposure / rate <= end:
            found = start + exposure / rate
            break
        exposure, start = exposure - rate * (end - start), end
    return found


@kernel(_nrt=False, no_cpython_wrapper=True)
def _draw(world: World, key: int, arrival: float, recruiting: int, patient: Any) -> None:
    open_share = 0.0
    for j in range(len(world.models)):
        open_share += world.models[j]["prevalence"] * (recruiting >> j & 1)
    left, subgroup = uniform(key, SUBGROUP) * open_share, 0
    for j in range(len(world.models)):
        if recruiting >> j & 1 and left >= 0:
            left, subgroup = left - world.models[j]["prevalence"], j
    model, arm = world.models[subgroup], 1 if uniform(key, ARM) < world.experimental_share else 0
    first, second = two_normals(key, LINE)
    intercept = model["intercept_mean"] + model["intercept_sd"] * first
    slope = model["slope_mean"] + model["shared_sd"] * first + model["own_sd"] * second
    slope += model["treatment_slope"] * arm
    response = model["response_mean"] + model["treatment_response"] * arm
    response += model["response_first"] * first + model["response_second"] * second
    if model["response_own"]:
        response += model["response_own"] * two_normals(key, RESPONSE)[0]
    patient["key"], patient["subgroup"], patient["arm"], patient["arrival"] = key, subgroup, arm, arrival
    patient["intercept"], patient["slope"], patient["response"] = intercept, slope, response
    patient["event"] = event_time(
        world.log_hazard[subgroup],
        world.knots,
        model["association"] * intercept + model["log_hazard_ratio"] * arm,
        model["association"] * slope,
        model["association"] * response,
        model["response_time"],
        -math.log(uniform(key, EVENT)),
    )
    patient["dropout"] = -math.log(uniform(key, DROPOUT)) / model["dropout"] if model["dropout"] else math.inf


@kernel(_nrt=False)
def event_time(
    log_hazard: Floats, knots: Floats, level: float, growth: float, early: float, tau: float, exposure: float
) -> float:
    """When h₀(t)·exp(level + growth·t + early·min(t/τ, 1)) has added up to `exposure`; inf if never."""
    start, piece, responding = 0.0, 0, early != 0
    while piece < len(log_hazard):
        knot = knots[piece] if piece < len(knots) else math.inf
        bends = responding and tau < knot
        length = (tau if bends else knot) - start
        rise, so_far = (growth + early / tau, early * start / tau) if responding else (growth, early)
        hazard = math.exp(log_hazard[piece] + level + growth * start + so_far)
        if hazard > 0:
            at_constant = exposure / hazard
            if rise * at_constant > -1:
                wait = math.log1p(rise * at_constant) / rise if rise else at_constant
                if wait <= length:
                    return start + wait
            exposure -= hazard * (math.expm1(rise * length) / rise if rise else length)
        start += length
        if bends:
            responding = False
        else:
            piece += 1
    return math.inf
