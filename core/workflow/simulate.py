"""Simulating a study: every chosen method on the same patients."""

from collections.abc import Callable
from dataclasses import replace

from core.design.design import Design
from core.problems import InputError, Progress, no_progress
from core.simulation.calibration import calibrate
from core.simulation.doubts import error_notices, mishap_notices, partial_notices, plan_notices
from core.simulation.rehearsal import Rehearsal, rehearse
from core.simulation.results import Run, Simulation, Trials
from core.simulation.scenario import planned_log_hazard_ratio, world_of
from core.simulation.simulator import Simulator
from core.simulation.summary import summarise
from core.simulation.watched import run_watched
from core.study.kinds import KINDS
from core.study.methods import METHOD_NAMES, TRAITS, Method, is_ratio
from core.study.model import Study
from core.workflow.design import design_study, implied_rmst_difference

MOST_TRIALS = 2_000_000


def simulate_study(
    study: Study,
    progress: Progress = no_progress,
    threads: int | None = None,
    watch: Callable[[Run], None] | None = None,
) -> Run:
    """Run the study's [simulation]. `watch` gets the results so far, a few times a second.

    Once a trial has finished, cancelling or Ctrl-C gives those that have, marked as partial.
    """
    total = checked_trials(study, threads)
    simulators = simulators_of(study, lambda share, doing: progress(0, doing))
    trials = {method: Trials.empty(total, simulator.design) for method, simulator in simulators.items()}

    def work(start: int, stop: int) -> None:
        for method, simulator in simulators.items():
            simulator.fill(trials[method].part(start, stop), start)

    def so_far(done: int, seconds: float) -> Run:
        finished = {method: found.part(0, done) for method, found in trials.items()}
        return _run(study, simulators, finished, done, seconds)

    return run_watched(work, so_far, total, progress, threads, watch)


def rehearse_trial(
    study: Study, number: int, method: Method | None = None, progress: Progress = no_progress
) -> Rehearsal:
    """Trial `number` of the study's simulation, counted from 1, as one method ran it."""
    if not 1 <= number <= MOST_TRIALS:
        raise InputError(f"Trials are numbered from 1 to {MOST_TRIALS:,}.")
    method = method or study.analysis.method
    chosen = replace(study, simulation=replace(study.simulation, methods=(method,)))
    checked_trials(chosen, None)
    return rehearse(simulators_of(chosen, progress)[method], number)


def simulators_of(study: Study, progress: Progress = no_progress) -> dict[Method, Simulator]:
    world_of(study, 1)  # a fault in the scenario is named before anything is calibrated on it
    design = design_study(study, progress)
    settled = with_settled_design(study, design)
    simulators = {}
    for method in methods_simulated(study):
        if method == design.method:
            simulators[method] = Simulator.of(settled, design)
            continue
        try:
            own = _for_method(settled, design, method, progress)
            simulators[method] = Simulator.of(own, design_study(own))
        except InputError as error:
            if (kind := TRAITS[method].decides_in) == design.kind:
                raise
            raise InputError(
                f"The {kind} design cannot be run beside this one. {error}", error.key
            ) from error
    return simulators


def methods_simulated(study: Study) -> tuple[Method, ...]:
    """Those that the study names. If none of them suits its kind of design, the planned one comes first."""
    named = tuple(dict.fromkeys(study.simulation.methods))
    if any(TRAITS[method].decides_in == study.design.kind for method in named):
        return named
    return (study.analysis.method, *named)


def with_settled_design(study: Study, design: Design) -> Study:
    """The study with what its scenario lent the design written in, so that no other scenario changes it."""
    inputs = study.design
    if design.origin["events_per_information"] == "calibrated":
        inputs = replace(inputs, events_per_information=design.events_per_information)
    if design.origin["effect"] == "scenario":
        inputs = replace(inputs, rmst_difference=design.effect)
    return replace(study, design=inputs)


def _for_method(study: Study, design: Design, method: Method, progress: Progress) -> Study:
    """The study as another method runs it, in its own kind of design, with the same events and threshold.

    On the same scale and in the same kind, that is the same design.
    """
    kind, without_fallback = TRAITS[method].decides_in, study.analysis.fallback == "none"
    analysis = replace(study.analysis, method=method, fallback="none" if without_fallback else None)
    same_scale = is_ratio(method) == is_ratio(design.method)
    if same_scale and kind == design.kind:
        return replace(study, analysis=analysis)
    log_hazard_ratio = planned_log_hazard_ratio(study)
    if log_hazard_ratio is None:
        raise InputError(
            f"To simulate {METHOD_NAMES[method]} beside the joint model, give the design a hazard ratio too.",
            "design.log_hazard_ratio",
        )
    events = (design.events[0], design.events[-1])
    inputs = replace(
        study.design, kind=kind, threshold=design.threshold, events=events, events_per_information=None
    )
    if not is_ratio(method) and inputs.rmst_difference is None:
        inputs = replace(inputs, rmst_difference=implied_rmst_difference(study, log_hazard_ratio))
    study = replace(study, analysis=analysis, design=inputs)
    if same_scale or not KINDS[kind].calibrates:
        return study
    calibration = calibrate(study, method, -log_hazard_ratio, progress)
    return replace(study, design=replace(inputs, events_per_information=calibration.events_per_information))


def checked_trials(study: Study, threads: int | None) -> int:
    settings = study.simulation
    if not 1 <= settings.trials <= MOST_TRIALS:
        raise InputError(f"The number of trials must be from 1 to {MOST_TRIALS:,}.", "simulation.trials")
    if not 0 <= settings.seed < 2**63:
        raise InputError(
            "The seed must be a whole number, 0 or more, of at most 18 digits.", "simulation.seed"
        )
    if threads is not None and not 1 <= threads <= 1024:
        raise InputError("The number of threads must be from 1 to 1,024.")
    return settings.trials


def _run(
    study: Study, simulators: dict[Method, Simulator], trials: dict[Method, Trials], done: int, seconds: float
) -> Run:
    settings = study.simulation
    notices, summaries = partial_notices(done, settings.trials), {}
    for method, simulator in simulators.items():
        summary = summaries[method] = summarise(trials[method].outcome, simulator.design, simulator.truth)
        notices += mishap_notices(simulator, summary, trials[method].outcome)
        notices += [*error_notices(simulator, summary), *plan_notices(simulator)]
    designs = {method: simulator.design for method, simulator in simulators.items()}
    simulation = Simulation(
        done, settings.trials, settings.seed, seconds, designs, summaries, tuple(dict.fromkeys(notices))
    )
    return Run(study, simulation, trials)
