"""The information that simulated trials hold at given numbers of events, which a calibration fits."""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.signature import OK, SE, STATUS, Estimator
from core.literals import any_int
from core.simulation.cut import cut_at
from core.simulation.patients import recruit
from core.simulation.random import branch
from core.simulation.world import Records, World

# No simulation has a negative seed, so a design is never tested on the trials that calibrated it.
_SEED = -1


class Cuts(NamedTuple):
    subgroup: int
    events: Ints  # in that subgroup, rising
    selected_at: int  # the first subgroup's events at which this one goes on alone; 0 if all go on


@kernel
def information_at(
    estimators: tuple[Estimator],
    world: World,
    cuts: Cuts,
    options: Floats,
    first: int,
    patients: Records,
    seen: Floats,
) -> None:
    """Fill `seen[trial, cut]` with the events and the information, which is nan where the fit fails."""
    everyone, own = (1 << len(world.models)) - 1, 1 << cuts.subgroup
    for row in range(len(seen)):
        trial, count = branch(branch(branch(0, _SEED), cuts.subgroup), first + row), any_int(0)
        recruiting, enriched_at, when = everyone, math.inf, 0.0
        if cuts.selected_at:
            count, when, _ = recruit(
                world, trial, patients, count, everyone, any_int(1), cuts.selected_at, math.inf
            )
            recruiting, enriched_at = own, when
        for cut in range(len(cuts.events)):
            count, due, reached = recruit(
                world, trial, patients, count, recruiting, own, cuts.events[cut], enriched_at
            )
            data, _ = cut_at(world, patients, count, cuts.subgroup, max(when, due), len(world.visits))
            found = estimators[0](data, options)
            # A last look is taken with the events that there are.
            usable = found[STATUS] == OK and (reached or cuts.selected_at > 0)
            seen[row, cut, 0], seen[row, cut, 1] = (
                np.count_nonzero(data.event),
                found[SE] ** -2 if usable else math.nan,
            )
