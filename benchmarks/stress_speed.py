"""The speed of guided trials and of the stress test, for docs/performance.md. Takes about two minutes.

python benchmarks/stress_speed.py
"""

import resource
import sys
import time
from dataclasses import replace

import numpy as np

from core.problems import Cancelled
from core.simulation.results import Trials
from core.study.presets import CTDNA_STUDY
from core.workflow.design import design_study
from core.workflow.simulate import simulators_of
from core.workflow.stress import stress_study
from core.workflow.timeline import timeline_of


def trial_seconds(study, count):
    """Of one core's time."""
    (simulator,) = simulators_of(study).values()
    trials = Trials.empty(count, simulator.design)
    simulator.fill(trials.part(0, 1), 0)
    began = time.process_time()
    simulator.fill(trials, 0)
    return (time.process_time() - began) / count


def tenfold(study):
    """With effects √10 times smaller, so that as many trials go on to the last look."""
    scenario, shrink = study.scenario, 10**-0.5
    effects = {
        key: tuple(shrink * each for each in getattr(scenario, key))
        for key in ("log_hazard_ratio", "treatment_response")
    }
    design = replace(study.design, events=tuple(10 * each for each in study.design.events))
    return replace(study, design=design, scenario=replace(scenario, patients_per_week=20, **effects))


def stressed(trials, threads):
    """With somebody watching, as in the window."""
    study = replace(CTDNA_STUDY, simulation=replace(CTDNA_STUDY.simulation, trials=trials))
    began = time.perf_counter()
    found = stress_study(study, threads=threads, watch=lambda so_far: None)
    return time.perf_counter() - began, [world.simulation.methods for world in found.worlds.values()]


def cancel_seconds():
    """From a click, one second into the run."""
    clicked = time.perf_counter() + 1

    def progress(share, doing):
        if time.perf_counter() > clicked:
            raise Cancelled

    assert stress_study(CTDNA_STUDY, progress).partial
    return time.perf_counter() - clicked


def timeline_seconds():
    study = replace(CTDNA_STUDY, scenario=replace(CTDNA_STUDY.scenario, association=0.31))
    began = time.perf_counter()
    timeline_of(study, design_study(study))
    return time.perf_counter() - began


def show(what, figure, target, holds):
    print(f"{what:46}{figure:>10}   {target:16}{'' if holds else 'MISSED'}", flush=True)


stressed(10, 1)
# A shared machine's speed drifts, so the runs alternate and their medians are compared.
pairs = [(trial_seconds(CTDNA_STUDY, 3000), trial_seconds(tenfold(CTDNA_STUDY), 400)) for _ in range(3)]
small, large = np.median(pairs, axis=0)
show("a guided trial on one core", f"{1000 * small:.3f} ms", "at most 0.4 ms", small <= 4e-4)
show("ten times the events", f"{large / small:.1f} ×", "at most 13 ×", large / small <= 13)
runs = [(stressed(10_000, 1), stressed(10_000, 2)) for _ in range(3)]
one, two = np.median([(first[0], second[0]) for first, second in runs], axis=0)
show("the stress test, 10,000 a world, two threads", f"{two:.1f} s", "about 15 s", two <= 15)
show("two threads against one", f"{one / two:.2f} ×", "at least 1.8 ×", one / two >= 1.8)
same = runs[0][0][1] == runs[0][1][1]
show("their results", "the same" if same else "different", "the same", same)
long, _ = stressed(100_000, 2)
memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
show(f"peak memory at 100,000 a world ({long:.0f} s)", f"{memory:.0f} MB", "under 500 MB", memory < 500)
waited, followed = cancel_seconds(), timeline_seconds()
show("from cancel to partial result", f"{waited:.2f} s", "under 1 s", waited < 1)
show("patients and years, for a new scenario", f"{followed:.2f} s", "under 1 s", followed < 1)
