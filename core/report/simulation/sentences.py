"""The answer of a simulation or a sweep, in a sentence."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from core.report.numbers import count, fixed, percent, plain
from core.simulation.results import Measured, MethodSummary, Simulation, Sweep
from core.study.kinds import KINDS
from core.study.methods import METHOD_NAMES, PLAIN_COX, TRAITS, Method, deciding_methods
from core.study.populations import FULL
from core.words import counted

if TYPE_CHECKING:
    from core.workflow.nominal_alpha import NominalAlpha


def simulation_headline(simulation: Simulation, planned: Method) -> str:
    """The planned method's result, or the first one's if that was not simulated."""
    method = _shown(simulation, planned)
    summary, name = simulation.methods[method], _subject(method)
    first, error = next(iter(summary.selection)), _error_clause([summary], "the")
    if not summary.overall_power.value:
        return _no_power(name, error)
    power = "" if summary.power.value is None else f" and then rejects in {percent(summary.power.value)}"
    selects = f"{name} selects {first} alone in {percent(summary.selection[first].value)} of trials{power}"
    return f"{selects}; {error or f'the overall power is {percent(summary.overall_power.value)}'}."


def simulation_detail(simulation: Simulation) -> str:
    trials = f"{count(simulation.trials)} of " * simulation.partial + counted(simulation.requested, "trial")
    return f"{trials} with seed {simulation.seed}, in {fixed(simulation.seconds, 1)} s."


def sweep_headline(sweep: Sweep, planned: Method) -> str:
    method = _shown(sweep.results[0], planned)
    summaries, name = [result.methods[method] for result in sweep.results], _subject(method)
    error = _error_clause(summaries, "the highest")
    powers = [each.power for each in summaries if each.power.value is not None]
    if not any(each.overall_power.value for each in summaries):
        return _no_power(name, error)
    if powers:
        power = (
            f"rejects in {span(powers)} of the trials that select {next(iter(summaries[0].selection))} alone"
        )
    else:
        power = f"has an overall power of {span([each.overall_power for each in summaries])}"
    return f"{name} {power}" + (f"; {error}." if error else ".")


def nominal_sentence(found: NominalAlpha) -> str:
    def rate(measured: Measured) -> str:
        return f"{fixed(measured.value, 4)} (standard error {fixed(measured.se, 4)})"

    trials = counted(found.trials, "trial")
    before = f"With no effect of treatment, the error rate over {trials} is {rate(found.before)}"
    if found.nominal_alpha is None:
        return f"No nominal α is needed. {before}, which is within α = {plain(found.alpha)}."
    return (
        f"A nominal α of {plain(found.nominal_alpha)} holds the error rate at about {plain(found.alpha)}. {before} "
        f"if the boundaries spend α itself. If they spend the nominal α, it is {rate(found.after)} in as many "
        "new trials."
    )


def design_words(method: Method) -> str:
    """To begin a sentence. The method is named where its kind of design has several."""
    traits = TRAITS[method]
    design = f"The {KINDS[traits.decides_in].label.lower()} design"
    if len(deciding_methods(traits.decides_in)) == 1:
        return design
    # "Cox" is a name. Other labels are common nouns, and take an article.
    named = traits.label.startswith(METHOD_NAMES[PLAIN_COX])
    return f"{design} with " + (traits.label if named else f"the {traits.label[0].lower()}{traits.label[1:]}")


def span(shares: Sequence[Measured], digits: int = 1) -> str:
    """Such as "81.5% to 90.7%"."""
    values = [share.value or 0.0 for share in shares]
    return " to ".join(dict.fromkeys((percent(min(values), digits), percent(max(values), digits))))


def _subject(method: Method) -> str:
    """A free selection is the rule's work, not the method's."""
    return design_words(method) if KINDS[TRAITS[method].decides_in].free_selection else METHOD_NAMES[method]


def _shown(simulation: Simulation, planned: Method) -> Method:
    return planned if planned in simulation.methods else next(iter(simulation.methods))


def _error_clause(summaries: Sequence[MethodSummary], which: str) -> str:
    """Empty unless a null is true where the trial is likely to test it.

    A second subgroup with no benefit is seldom selected alone, so its error rate near 0 would reassure
    without having shown anything.
    """

    def tested(summary: MethodSummary) -> bool:
        if summary.true_nulls is None:
            return not summary.overall_power.value
        return bool({next(iter(summary.selection)), FULL} & set(summary.true_nulls))

    rates = [summary.fwer.value or 0.0 for summary in summaries if tested(summary)]
    return f"{which} family-wise error is {percent(max(rates), 2)}" if rates else ""


def _no_power(name: str, error: str) -> str:
    return f"{name}: " + f"{error}, and " * bool(error) + "no trial rejects in a population that benefits."
