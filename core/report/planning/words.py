"""A fit to past data in words and tables, for the Simulation tab and for `jointenrich plan`."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from core.report.interim.tables import MODEL_LABELS
from core.report.numbers import MISSING, plain
from core.report.sentences import population_label
from core.report.tables import Table
from core.study.populations import FULL
from core.workflow.planning import Parameter, Planning


def fit_label(name: str) -> str:
    return "All patients" if name == FULL else population_label(name)


def planning_headline(planning: Planning) -> str:
    if not planning.usable:
        return "The joint model gives no estimates for this study."
    pooled = planning.fits[FULL]
    size = f"{len(pooled.cohort):,} patients with {pooled.estimate.events:,} events"
    if not pooled.parameters:
        return f"The joint model was fitted to only some subgroups of {size}."
    found = pooled.parameters["association"]
    limits = f"95% interval {_short(found.lower)} to {_short(found.upper)}"
    return f"In {size}, the association is {_short(found.estimate)} ({limits})."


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


def _hazard_labels(knots: Sequence[float]) -> dict[str, str]:
    spans = [f", {plain(start)} to {plain(end)}" for start, end in pairwise((0, *knots))]
    spans.append(f", after {plain(knots[-1])}" if knots else "")
    return {f"hazard.{number}": MODEL_LABELS["hazard"] + span for number, span in enumerate(spans, 1)}


def _with_error(found: Parameter | None) -> str:
    return MISSING if found is None else f"{_short(found.estimate)} ({_short(found.se, 2)})"


def _short(value: float, digits: int = 3) -> str:
    return plain(float(f"{value:.{digits}g}"))
