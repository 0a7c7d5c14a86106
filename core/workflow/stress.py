"""The stress test: a study's design, held fixed, in worlds where its model may be wrong."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from core.problems import InputError, Notice, Progress, no_progress
from core.simulation.doubts import mishap_notices, partial_notices, plan_notices
from core.simulation.results import OUTCOME, Simulation, Stress, StressWorld, Trials
from core.simulation.simulator import Simulator
from core.simulation.stress_worlds import worlds_of
from core.simulation.summary import summarise
from core.simulation.watched import run_watched
from core.simulation.world import Records
from core.study.kinds import KINDS
from core.study.methods import METHOD_NAMES, TRAITS, Method, deciding_methods
from core.study.model import Study
from core.words import counted
from core.workflow.simulate import checked_trials, methods_simulated, simulators_of

# A batch calls a kernel for every world, and each call holds the interpreter for a moment.
_BATCH_SECONDS = 0.15

_World = dict[Method, tuple[Simulator, Records]]


def stress_study(
    study: Study,
    progress: Progress = no_progress,
    threads: int | None = None,
    watch: Callable[[Stress], None] | None = None,
    *,
    both_kinds: bool = False,
) -> Stress:
    """Run the study's [simulation] in each world. `watch` gets the results so far, a few times a second.

    `both_kinds` adds the other kind of design, with the same events and patients. Once a trial has
    finished, cancelling or Ctrl-C gives those that have, marked as partial.
    """
    total, made, methods = checked_trials(study, threads), worlds_of(study), methods_simulated(study)
    if both_kinds:
        present = {TRAITS[method].decides_in for method in methods}
        methods += tuple(deciding_methods(kind)[0] for kind in KINDS if kind not in present)
    chosen = replace(study, simulation=replace(study.simulation, methods=methods))
    planned = simulators_of(chosen, lambda share, doing: progress(0, doing))
    worlds: dict[str, _World] = {}
    for name, scenario in (made.without_benefit | made.with_benefit).items():
        progress(0, "Preparing")
        try:
            worlds[name] = {
                method: (
                    Simulator.of(replace(each.study, scenario=scenario), each.design),
                    np.zeros(total, OUTCOME),
                )
                for method, each in planned.items()
            }
        except InputError as error:
            raise InputError(f'In the world "{name}": {error}', error.key) from error
    known = dict.fromkeys([*made.notices, *(n for each in planned.values() for n in plan_notices(each))])

    def work(start: int, stop: int) -> None:
        for world in worlds.values():
            for simulator, outcome in world.values():
                # Nobody reads these trials' paths, which would take most of the memory.
                trials = replace(Trials.empty(stop - start, simulator.design), outcome=outcome[start:stop])
                simulator.fill(trials, start)

    def so_far(done: int, seconds: float) -> Stress:
        found = {
            name: StressWorld(name in made.with_benefit, _simulation(study, world, done, seconds))
            for name, world in worlds.items()
        }
        return Stress(
            trials=done,
            requested=total,
            seed=study.simulation.seed,
            seconds=seconds,
            planned=study.analysis.method if study.analysis.method in methods else methods[0],
            effect=made.effect,
            worlds=found,
            notices=(*partial_notices(done, total), *_false_claims(found), *known, *_mishaps(found)),
        )

    return run_watched(work, so_far, total, progress, threads, watch, _BATCH_SECONDS)


def _simulation(study: Study, world: _World, done: int, seconds: float) -> Simulation:
    designs, summaries, notices = {}, {}, []
    for method, (simulator, outcome) in world.items():
        designs[method] = simulator.design
        summaries[method] = summarise(outcome[:done], simulator.design, simulator.truth)
        notices += mishap_notices(simulator, summaries[method], outcome[:done])
    settings = study.simulation
    return Simulation(done, settings.trials, settings.seed, seconds, designs, summaries, tuple(notices))


def _false_claims(worlds: dict[str, StressWorld]) -> list[Notice]:
    notices = []
    for name, world in worlds.items():
        for method, summary in world.simulation.methods.items():
            if summary.false_claims.exceeds(alpha := world.simulation.designs[method].alpha):
                message = (
                    f'In the world "{name}", {METHOD_NAMES[method]} ("{method}") claims efficacy falsely in '
                    f"{summary.false_claims.value:.1%} of trials, more than three standard errors above α = {alpha:g}."
                )
                notices.append(Notice("false-claims-above-alpha", message, prominent=True))
    return notices


def _mishaps(worlds: dict[str, StressWorld]) -> list[Notice]:
    """Each kind is told once, for the first world that has it, so as not to bury the answer."""
    by_code: dict[str, dict[str, list[Notice]]] = {}
    for name, world in worlds.items():
        for notice in world.simulation.notices:
            if notice.prominent:
                by_code.setdefault(notice.code, {}).setdefault(name, []).append(notice)
    told = []
    for (name, notices), *others in (found.items() for found in by_code.values()):
        also = f" The like happens in {counted(len(others), 'other world')}." * bool(others)
        messages = " ".join(dict.fromkeys(notice.message for notice in notices))
        told.append(replace(notices[0], message=f'In the world "{name}": {messages}{also}'))
    return told
