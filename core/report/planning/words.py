"""A fit to past data in words and tables, for the Simulation tab and for `jointenrich plan`."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from core.report.interim.tables import MODEL_LABELS
from core.report.numbers import MISSING, count, fixed, percent, plain
from core.report.sentences import population_label
from core.report.tables import Table
from core.study.populations import FULL
from core.words import counted, listed
from core.workflow.planning.parameters import Parameter
from core.workflow.planning.past import LINE, Planning, trajectory_in_words
from core.workflow.planning.visits import Schedule

# The usual rule of thumb for a difference in AIC that means something.
_CLEAR_LEAD = 4


def fit_label(name: str) -> str:
    return "All patients" if name == FULL else population_label(name)


def planning_headline(planning: Planning) -> str:
    if not planning.usable:
        return "The joint model gives no estimates for this study."
    pooled = planning.fits[FULL]
    size = f"{counted(len(pooled.cohort), 'patient')} with {counted(pooled.estimate.events, 'event')}"
    if not pooled.parameters:
        return f"The joint model was fitted to only some subgroups of {size}."
    found = pooled.parameters["association"]
    limits = f"95% interval {plain(found.lower, 3)} to {plain(found.upper, 3)}"
    return f"In {size}, the association is {plain(found.estimate, 3)} ({limits})."


def trajectory_label(weeks: float) -> str:
    return "Straight line" if weeks == LINE else f"Response by week {plain(weeks)}"


def choice_sentence(planning: Planning) -> str:
    """Which trajectory was taken, and how far ahead of the others it is."""
    scores = {weeks: found.aic for weeks, found in planning.candidates.items() if found.aic is not None}
    best, taken = planning.best, planning.trajectory
    if not scores:
        return ""
    if taken != best:
        return f"The model has {trajectory_in_words(taken)}, as asked; {trajectory_in_words(best)} fits best."
    others = {weeks: score for weeks, score in scores.items() if (weeks == LINE) != (best == LINE)}
    if not others:
        failed = "no model with an early response" if best == LINE else "no straight line"
        return f"The model has {trajectory_in_words(best)}; {failed} could be fitted."
    rival = min(others, key=others.__getitem__)
    lead = others[rival] - scores[best]
    sentence = (
        f"{trajectory_in_words(best).capitalize()} fits best: its AIC is {fixed(lead, 1)} below that of "
        f"{trajectory_in_words(rival)}."
    )
    return sentence + " A lead this small hardly tells them apart." * (lead < _CLEAR_LEAD)


def sampling_sentence(planning: Planning) -> str:
    """The visits and the limit that the scenario takes."""
    sentences = [] if planning.schedule is None else [f"Samples were taken {_when(planning.schedule)}."]
    if planning.detection_limit is not None:
        share = percent(1 - planning.fits[FULL].cohort.sample_detected.mean(), 0)
        limit = plain(planning.detection_limit, 3)
        scale = "" if planning.samples.transform == "none" else f" on the {planning.samples.transform} scale"
        sentences.append(
            f"The {share} that were not detected count as censored; the limit is {limit}{scale}."
        )
    return " ".join(sentences)


def trajectories_table(planning: Planning) -> Table:
    least = planning.candidates[planning.best].aic
    rows = [
        (
            trajectory_label(weeks),
            "no fit" if found.aic is None else fixed(found.log_likelihood, 1),
            count(found.parameters),
            fixed(found.aic, 1),
            MISSING if found.aic is None or least is None else fixed(found.aic - least, 1),
        )
        for weeks, found in planning.candidates.items()
    ]
    header = ("Trajectory", "Log-likelihood", "Parameters", "AIC", "Above the best")
    return Table("Trajectories compared on all patients; a lower AIC is better", header, rows)


def parameters_table(planning: Planning) -> Table:
    fits = planning.fits.values()
    labels = MODEL_LABELS | _hazard_labels(planning.knots)
    rows = [
        ("Patients", *(f"{len(fit.cohort):,}" for fit in fits)),
        ("Events", *(f"{fit.estimate.events:,}" for fit in fits)),
    ]
    rows += [
        (label, *(_with_error(fit.parameters.get(key)) for fit in fits))
        for key, label in labels.items()
        if any(key in fit.parameters for fit in fits)
    ]
    return Table(
        "Estimates (standard errors); times in years", ("Parameter", *map(fit_label, planning.fits)), rows
    )


def suggestions_table(suggested: Mapping[str, Sequence[float]], subgroups: Sequence[str]) -> Table:
    rows = []
    for key, values in suggested.items():
        name, _, number = key.partition(".")
        label = MODEL_LABELS[name] + (f" in {subgroups[int(number) - 1]}" if number else "")
        rows.append((label, f"{key}={','.join(f'{value:g}' for value in values)}"))
    title = "Suggested sweeps, one at a time: lower 95% limit, estimate, upper limit"
    return Table(title, ("Parameter", "simulate --sweep"), rows, text_columns=2)


def _when(schedule: Schedule) -> str:
    weeks, every, last = schedule
    words = f"at about week{'s' * (len(weeks) > 1)} {listed(map(plain, weeks))}"
    if every is not None:
        words += ", then every " + ("month" if every == 1 else f"{plain(every)} months")
    return words if last is None else f"{words} until year {plain(last)}"


def _hazard_labels(knots: Sequence[float]) -> dict[str, str]:
    spans = [f", {plain(start)} to {plain(end)}" for start, end in pairwise((0, *knots))]
    spans.append(f", after {plain(knots[-1])}" if knots else "")
    return {f"hazard.{number}": MODEL_LABELS["hazard"] + span for number, span in enumerate(spans, 1)}


def _with_error(found: Parameter | None) -> str:
    return MISSING if found is None else f"{plain(found.estimate, 3)} ({plain(found.se, 2)})"
