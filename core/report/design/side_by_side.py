"""Several designs side by side, and the search over ψ, as tables and figures."""

from collections.abc import Mapping, Sequence

from core.design.design import Design
from core.design.threshold.alternatives import FixedTrial, Search
from core.report.design.tables import spending_words
from core.report.figure import Axis, Figure, Line, Mark, Points, Region, Text
from core.report.numbers import MISSING, count, fixed, percent
from core.report.sentences import effect_words
from core.report.tables import Table
from core.study.methods import METHOD_NAMES
from core.study.populations import FULL
from core.words import listed

_RULES = {"binding": "binding futility", "non-binding": "non-binding futility", "none": "no futility"}


def fixed_name(trial: FixedTrial) -> str:
    return f"Fixed, {'all patients' if trial.population == FULL else trial.population + ' only'}"


def comparison_table(designs: Mapping[str, Design], trials: Sequence[FixedTrial], alpha: float) -> Table:
    rows = [
        (
            name,
            f"{design.alpha:g}",
            fixed(design.threshold),
            percent(design.selection[design.subgroups[0]]),
            " / ".join(map(count, design.events)),
            count(design.expected_events),
            percent(design.power) + " (assumed)" * design.power_assumed,
            percent(design.overall_power),
        )
        for name, design in designs.items()
    ]
    for trial in trials:
        events, success = count(trial.events), percent(trial.overall_power)
        rows.append((fixed_name(trial), f"{alpha:g}", MISSING, MISSING, events, events, MISSING, success))
    header = ("Design", "α", "ζ", "ψ", "Events by look", "Expected events", "Power", "Overall success")
    return Table("", header, rows)


def design_words(design: Design) -> str:
    """What tells two designs apart beyond the table's columns."""
    shares = ", ".join(f"{share:.3g}" for share in design.prevalence)
    return (
        f"{METHOD_NAMES[design.method]}; {effect_words(design.method, design.effect)}; prevalences {shares}; "
        f"α spending {spending_words(design.alpha_spending)}; {_RULES[design.futility_rule]}."
    )


def comparison_figure(designs: Mapping[str, Design], trials: Sequence[FixedTrial]) -> Figure:
    bars = [(name, design.expected_events, design.overall_power) for name, design in designs.items()]
    bars += [(fixed_name(trial), trial.events, trial.overall_power) for trial in trials]
    marks: list[Mark] = []
    for at, (_, events, success) in enumerate(bars):
        adaptive = at < len(designs)
        across = [at - 0.3, at - 0.3, at + 0.3, at + 0.3]
        label, opacity = ("Adaptive", 1.0) if adaptive else ("One analysis, no selection", 0.3)
        marks.append(Region([0, events, events, 0], across, opacity=opacity, label=label))
        marks.append(Text(events, at, f"{count(events)} ({percent(success)} success)", side="right"))
    names = {float(at): name for at, (name, _, _) in enumerate(bars)}
    return Figure(
        "Expected events under each design's effect",
        Axis("Events in all patients who take part", low=0, high=1.3 * max(bar[1] for bar in bars)),
        Axis(low=-0.6, high=len(bars) - 0.4, ticks=names, reverse=True),
        marks,
    )


def search_figure(search: Search) -> Figure:
    probabilities = [found.inputs.selection_probability for found in search.tried]
    designs, best = [found.design for found in search.tried], search.best
    at, fewest = best.inputs.selection_probability, best.design.expected_events
    return Figure(
        f"Events for an overall chance of success of {percent(search.overall_power)}",
        Axis("Selection probability, ψ"),
        Axis("Events", low=0),
        [
            Line(
                probabilities,
                [design.expected_events for design in designs],
                label="Expected, in all patients",
            ),
            Line(
                probabilities,
                [design.events_exact[-1] for design in designs],
                colour=1,
                label="At the last look",
            ),
            Line(
                probabilities,
                [design.events_exact[0] for design in designs],
                colour=2,
                label="At the first look",
            ),
            Points([at], [fewest], size=10, label="Fewest expected"),
            Text(at, fewest, f"ψ = {fixed(at, 3)}", side="below", strong=True),
        ],
    )


def search_sentence(search: Search, current: Design) -> str:
    inputs, best = search.best.inputs, search.best.design
    assumed = " It takes m as the fixed events imply it, which is an assumption." * current.power_assumed
    return (
        f"ψ = {fixed(inputs.selection_probability, 3)} with a power of {percent(best.power)} needs the fewest "
        f"events: {count(best.expected_events)} on average, with looks at {listed([count(n) for n in best.events])}. "
        f"The current design needs {count(current.expected_events)} for an overall chance of "
        f"{percent(current.overall_power)}.{assumed}"
    )
