"""Simulation results in words and tables."""

from collections.abc import Callable, Iterator

from core.report.numbers import MISSING, fixed, percent
from core.report.sentences import population_label
from core.report.tables import Table
from core.simulation.results import UNMEASURED, Calibration, Measured, MethodSummary, Simulation, Sweep
from core.study.methods import METHOD_NAMES, Method

Writer = Callable[[float | None], str]


def measures(summary: MethodSummary) -> Iterator[tuple[str, str, Measured, Writer]]:
    """Each result's key, label, value and way of writing, in the order in which they are shown."""
    first = next(iter(summary.selection))

    def share(value: float | None) -> str:
        return percent(value, 2)

    yield "power", f"Power given that {first} is selected", summary.power, share
    yield "overall_power", "Overall power", summary.overall_power, share
    yield "fwer", "Family-wise error", summary.fwer, share
    yield "false_claims", "False claims of longer survival", summary.false_claims, share
    yield "true_claims", "True claims of longer survival", summary.true_claims, share
    yield "reject_any", "Any rejection", summary.reject_any, share
    for name, found in summary.selection.items():
        yield f"selection.{name}", f"Selected: {population_label(name)}", found, share
    for k, (efficacy, futility) in enumerate(
        zip(summary.stop_efficacy, summary.stop_futility, strict=True), 1
    ):
        yield f"stop_efficacy.{k}", f"Ends at look {k} with efficacy", efficacy, share
        yield f"stop_futility.{k}", f"Ends at look {k} with futility", futility, share
    yield "failed_fits", "Failed fits", summary.failed_fits, share
    yield "no_decision", "No decision", summary.no_decision, share
    yield "events_ran_out", "Events ran out", summary.events_ran_out, share
    yield "patients", "Patients, mean", summary.patients, lambda value: fixed(value, 1)
    yield "patients_90th", "Patients, 90th percentile", summary.patients_90th, lambda value: fixed(value, 1)
    yield "events", "Events in all subgroups, mean", summary.events, lambda value: fixed(value, 1)
    yield "visits_per_patient", "Visits per patient", summary.visits_per_patient, fixed
    yield "years", "Years, mean", summary.years, fixed
    for kind, accuracy in (("naive", summary.naive), ("adjusted", summary.adjusted)):
        bias, coverage = (accuracy.median_bias, accuracy.coverage) if accuracy else (UNMEASURED, UNMEASURED)
        yield f"{kind}.median_bias", f"Median bias, {kind}", bias, lambda value: fixed(value, 3)
        yield f"{kind}.coverage", f"Coverage, {kind}", coverage, share


def with_error(found: Measured, write: Writer) -> str:
    return MISSING if found.value is None else f"{write(found.value)} ({write(found.se).removesuffix('%')})"


def simulation_headline(simulation: Simulation, planned: Method) -> str:
    """The planned method's result, or the first one's if that was not simulated."""
    method = planned if planned in simulation.methods else next(iter(simulation.methods))
    summary, name = simulation.methods[method], METHOD_NAMES[method]
    first = next(iter(summary.selection))
    error = f"the family-wise error is {percent(summary.fwer.value, 2)}"
    if not summary.overall_power.value:
        return f"{name}: {error}, and no trial rejects in a population that benefits."
    power = "" if summary.power.value is None else f" and then rejects in {percent(summary.power.value)}"
    return f"{name} selects {first} alone in {percent(summary.selection[first].value)} of trials{power}; {error}."


def simulation_detail(simulation: Simulation) -> str:
    trials = f"{simulation.trials:,}" + (f" of {simulation.requested:,}" if simulation.partial else "")
    return f"{trials} trials with seed {simulation.seed}, in {simulation.seconds:.1f} s."


def simulation_table(simulation: Simulation) -> Table:
    columns = [list(measures(summary)) for summary in simulation.methods.values()]
    rows = [
        (across[0][1], *(with_error(found, write) for _, _, found, write in across))
        for across in zip(*columns, strict=True)
    ]
    header = ("Result", *(METHOD_NAMES[method] for method in simulation.methods))
    return Table("Operating characteristics (Monte Carlo standard error)", header, rows)


def sweep_table(sweep: Sweep) -> Table:
    rows = []
    for point, simulation in zip(sweep.points, sweep.results, strict=False):
        for method, summary in simulation.methods.items():
            design = simulation.designs[method]
            shares = (
                summary.selection[design.subgroups[0]],
                summary.power,
                summary.fwer,
                summary.failed_fits,
            )
            rows.append(
                (
                    METHOD_NAMES[method],
                    *(f"{value:g}".replace("-", "−") for value in point.values.values()),
                    ", ".join(map(str, design.events)),
                    f"{simulation.trials:,}",
                    *(with_error(found, lambda value: percent(value, 2)) for found in shares),
                )
            )
    results = ("Events", "Trials", "First alone selected", "Power", "Family-wise error", "Failed fits")
    return Table("Sweep (Monte Carlo standard error)", ("Method", *sweep.points[0].values, *results), rows)


def calibration_table(calibration: Calibration) -> Table:
    rows = [
        (
            name,
            f"{found.events_per_information:.4g}",
            f"{found.se:.2g}",
            f"{found.trials:,}",
            percent(found.failed_fits),
        )
        for name, found in calibration.subgroups.items()
    ]
    return Table(
        "Calibration", ("Subgroup", "Events per information, m", "SE", "Trials", "Failed fits"), rows
    )
