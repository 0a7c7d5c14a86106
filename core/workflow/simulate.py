"""Simulating a study: every chosen method on the same patients."""

import time
from collections.abc import Callable
from dataclasses import replace

from core.design.design import Design
from core.problems import Cancelled, InputError, Notice, Progress, no_progress
from core.simulation.calibration import calibrate
from core.simulation.rehearsal import Rehearsal, rehearse
from core.simulation.results import MethodSummary, Run, Simulation, Trials
from core.simulation.scenario import allocation_notices, world_of
from core.simulation.simulator import Simulator
from core.simulation.summary import summarise
from core.simulation.threads import Batches, available_threads
from core.study.design_checks import log_hazard_ratio_of
from core.study.methods import METHOD_NAMES, Method, benefit_sign, is_ratio
from core.study.model import Study
from core.workflow.design import design_study, implied_rmst_difference

MOST_TRIALS = 2_000_000
_WATCH_SECONDS = 0.25
# These warnings of a design ask for a simulation.
_ANSWERED = ("power-assumed", "rmst-power-approximate", "few-first-events")


def simulate_study(
    study: Study,
    progress: Progress = no_progress,
    threads: int | None = None,
    watch: Callable[[Run], None] | None = None,
) -> Run:
    """Run the study's [simulation]. `watch` gets the results so far, a few times a second.

    Once a trial has finished, cancelling or Ctrl-C gives those that have, marked as partial.
    """
    total = _checked_trials(study, threads)
    simulators = simulators_of(study, lambda share, doing: progress(0, doing))
    trials = {method: Trials.empty(total, simulator.design) for method, simulator in simulators.items()}
    progress(0, "Preparing")
    for method, simulator in simulators.items():
        simulator.fill(trials[method].part(0, 0), 0)  # loads the kernels before the clock starts
    began = shown = time.perf_counter()

    def work(start: int, stop: int) -> None:
        for method, simulator in simulators.items():
            simulator.fill(trials[method].part(start, stop), start)

    def so_far(done: int) -> Run:
        finished = {method: found.part(0, done) for method, found in trials.items()}
        return _run(study, simulators, finished, done, time.perf_counter() - began)

    def report(done: int) -> None:
        nonlocal shown
        progress(done / total, f"{done:,} of {total:,} trials")
        if watch and done and time.perf_counter() - shown > max(_WATCH_SECONDS, done * 2e-6):
            watch(so_far(done))
            shown = time.perf_counter()

    batches = Batches(work, total, threads or available_threads())
    try:
        batches.run(report)
    except (Cancelled, KeyboardInterrupt):
        if not batches.done:
            raise
    return so_far(batches.done)


def rehearse_trial(
    study: Study, number: int, method: Method | None = None, progress: Progress = no_progress
) -> Rehearsal:
    """Trial `number` of the study's simulation, counted from 1, as one method ran it."""
    if not 1 <= number <= MOST_TRIALS:
        raise InputError(f"Trials are numbered from 1 to {MOST_TRIALS:,}.")
    method = method or study.analysis.method
    chosen = replace(study, simulation=replace(study.simulation, methods=(method,)))
    _checked_trials(chosen, None)
    return rehearse(simulators_of(chosen, progress)[method], number)


def simulators_of(study: Study, progress: Progress = no_progress) -> dict[Method, Simulator]:
    world_of(study, 1)  # a fault in the scenario is named before anything is calibrated on it
    design = design_study(study, progress)
    settled = with_settled_design(study, design)
    simulators = {}
    for method in dict.fromkeys(study.simulation.methods or (study.analysis.method,)):
        own = _for_method(settled, design, method, progress)
        simulators[method] = Simulator.of(own, design if method == design.method else design_study(own))
    return simulators


def with_settled_design(study: Study, design: Design) -> Study:
    """The study with what its scenario lent the design written in, so that no other scenario changes it."""
    inputs = study.design
    if design.origin["events_per_information"] == "calibrated":
        inputs = replace(inputs, events_per_information=design.events_per_information)
    if design.origin["effect"] == "scenario":
        inputs = replace(inputs, rmst_difference=design.effect)
    return replace(study, design=inputs)


def _for_method(study: Study, design: Design, method: Method, progress: Progress) -> Study:
    """The study as another method runs it: the same events and threshold, and on one scale the same design."""
    if method == design.method:
        return study
    fallback = study.analysis.fallback if study.analysis.fallback == "none" else None
    study = replace(study, analysis=replace(study.analysis, method=method, fallback=fallback))
    if benefit_sign(method) == benefit_sign(design.method):
        return study
    log_hazard_ratio = log_hazard_ratio_of(study.design)
    if log_hazard_ratio is None:
        raise InputError(
            f"To simulate {METHOD_NAMES[method]} beside the joint model, give the design a hazard ratio too.",
            "design.log_hazard_ratio",
        )
    inputs = replace(study.design, threshold=design.threshold, events=(design.events[0], design.events[-1]))
    if not is_ratio(method):
        inputs = replace(
            inputs, rmst_difference=inputs.rmst_difference or implied_rmst_difference(study, log_hazard_ratio)
        )
    calibration = calibrate(replace(study, design=inputs), method, -log_hazard_ratio, progress)
    return replace(study, design=replace(inputs, events_per_information=calibration.events_per_information))


def _checked_trials(study: Study, threads: int | None) -> int:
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
    summaries = {method: summarise(trials[method], s.design, s.truth) for method, s in simulators.items()}
    notices = list(allocation_notices(study))
    if done < settings.trials:
        notices.insert(
            0, Notice("partial", f"Partial result: {done:,} of {settings.trials:,} trials.", prominent=True)
        )
    for method, simulator in simulators.items():
        notices += _notices(simulator, summaries[method], trials[method])
        notices += [notice for notice in simulator.design.notices if notice.code not in _ANSWERED]
    designs = {method: simulator.design for method, simulator in simulators.items()}
    simulation = Simulation(
        done, settings.trials, settings.seed, seconds, designs, summaries, tuple(dict.fromkeys(notices))
    )
    return Run(study, simulation, trials)


def _notices(simulator: Simulator, summary: MethodSummary, trials: Trials) -> list[Notice]:
    name, count, notices = METHOD_NAMES[simulator.design.method], len(trials.outcome), []
    if share := summary.no_decision.value:
        message = f"{name}: {round(share * count):,} of {count:,} trials had no decision, and count as not rejecting."
        notices.append(Notice("no-decision", message, prominent=share > 0.01))
    if share := summary.events_ran_out.value:
        message = (
            f"{name}: {round(share * count):,} of {count:,} trials never reached their events, and were analysed "
            "when the events ran out."
        )
        notices.append(Notice("events-ran-out", message, prominent=share > 0.01))
    scenario, most = simulator.study.scenario, simulator.world.most_patients
    if scenario and scenario.max_patients is None and trials.outcome["patients"].max() >= most:
        message = (
            f"Recruitment was stopped at {most:,} patients in some trials. Check the hazards and the rates."
        )
        notices.append(Notice("recruitment-capped", message, prominent=True))
    fwer, alpha = summary.fwer.value or 0.0, simulator.design.alpha
    if count >= 200 and fwer > alpha + 3 * (alpha * (1 - alpha) / count) ** 0.5:
        message = f"{name}: the family-wise error, {fwer:.4f}, is more than three standard errors above α = {alpha:g}."
        notices.append(Notice("error-rate-above-alpha", message, prominent=True))
    return notices
