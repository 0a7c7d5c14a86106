"""Simulation results in words and tables."""

from collections.abc import Callable, Iterator

from core.report.numbers import MISSING, count, fixed, percent, plain
from core.report.sentences import population_label
from core.report.tables import Table
from core.simulation.results import UNMEASURED, Measured, MethodSummary, Simulation, Sweep
from core.study.methods import METHOD_NAMES

Writer = Callable[[float | None], str]


def as_share(value: float | None) -> str:
    return percent(value, 2)


def measures(summary: MethodSummary) -> Iterator[tuple[str, str, Measured, Writer]]:
    """Each result's key, label, value and way of writing, in the order in which they are shown."""
    first = next(iter(summary.selection))

    yield "power", f"Power given that {first} is selected", summary.power, as_share
    yield "overall_power", "Overall power", summary.overall_power, as_share
    yield "fwer", "Family-wise error", summary.fwer, as_share
    yield "false_claims", "False claims of longer survival", summary.false_claims, as_share
    yield "true_claims", "True claims of longer survival", summary.true_claims, as_share
    yield "reject_any", "Any rejection", summary.reject_any, as_share
    for name, found in summary.selection.items():
        yield f"selection.{name}", f"Selected: {population_label(name)}", found, as_share
    for k, (efficacy, futility) in enumerate(
        zip(summary.stop_efficacy, summary.stop_futility, strict=True), 1
    ):
        yield f"stop_efficacy.{k}", f"Ends at look {k} with efficacy", efficacy, as_share
        yield f"stop_futility.{k}", f"Ends at look {k} with futility", futility, as_share
    yield "failed_fits", "Failed fits", summary.failed_fits, as_share
    yield "no_decision", "No decision", summary.no_decision, as_share
    yield "events_ran_out", "Events ran out", summary.events_ran_out, as_share
    yield "patients", "Patients, mean", summary.patients, lambda value: fixed(value, 1)
    yield "patients_90th", "Patients, 90th percentile", summary.patients_90th, lambda value: fixed(value, 1)
    yield "events", "Events in all subgroups, mean", summary.events, lambda value: fixed(value, 1)
    yield "visits_per_patient", "Visits per patient", summary.visits_per_patient, fixed
    yield "years", "Years, mean", summary.years, fixed
    for kind, accuracy in (("naive", summary.naive), ("adjusted", summary.adjusted)):
        bias, coverage = (accuracy.median_bias, accuracy.coverage) if accuracy else (UNMEASURED, UNMEASURED)
        yield f"{kind}.median_bias", f"Median bias, {kind}", bias, lambda value: fixed(value, 3)
        yield f"{kind}.coverage", f"Coverage, {kind}", coverage, as_share


def with_error(found: Measured, write: Writer) -> str:
    return MISSING if found.value is None else f"{write(found.value)} ({write(found.se).removesuffix('%')})"


def _cell(summary: MethodSummary, key: str, found: Measured, write: Writer) -> str:
    return "no true null" if key == "fwer" and summary.true_nulls == () else with_error(found, write)


def simulation_table(simulation: Simulation) -> Table:
    summaries = list(simulation.methods.values())
    labels = {key: label for summary in summaries for key, label, _, _ in measures(summary)}
    cells = [
        {key: _cell(summary, key, found, write) for key, _, found, write in measures(summary)}
        for summary in summaries
    ]
    rows = [(label, *(column.get(key, MISSING) for column in cells)) for key, label in labels.items()]
    # Bias and coverage need a stated target, and an earlier version measured less.
    rows = [row for row in rows if set(row[1:]) != {MISSING} or row[0] == labels["power"]]
    header = ("Result", *(METHOD_NAMES[method] for method in simulation.methods))
    return Table("Operating characteristics (Monte Carlo standard error)", header, rows)


def sweep_table(sweep: Sweep) -> Table:
    rows = []
    for point, simulation in zip(sweep.points, sweep.results, strict=False):
        for method, summary in simulation.methods.items():
            design = simulation.designs[method]
            shares = {
                "selection": summary.selection[design.subgroups[0]],
                "power": summary.power,
                "fwer": summary.fwer,
                "failed_fits": summary.failed_fits,
            }
            rows.append(
                (
                    METHOD_NAMES[method],
                    *(plain(value) for value in point.values.values()),
                    ", ".join(map(str, design.events)),
                    count(simulation.trials),
                    *(_cell(summary, key, found, as_share) for key, found in shares.items()),
                )
            )
    results = ("Events", "Trials", "First alone selected", "Power", "Family-wise error", "Failed fits")
    return Table("Sweep (Monte Carlo standard error)", ("Method", *sweep.points[0].values, *results), rows)
