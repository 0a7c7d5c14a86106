"""Several designs side by side, and the search over ψ, as tables and figures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.design.design import Design
from core.design.doubts import allocation_words
from core.design.threshold.alternatives import FixedTrial, Search, fixed_trials
from core.report.blocks import Block, Grid, Paragraph, Plots
from core.report.design.tables import spending_words
from core.report.figure import Axis, Figure, Line, Mark, Points, Region, Text
from core.report.numbers import MISSING, count, fixed, percent, plain
from core.report.sentences import effect_words
from core.report.tables import Table
from core.study.methods import METHOD_NAMES
from core.study.populations import FULL
from core.words import listed

_RULES = {"binding": "binding futility", "non-binding": "non-binding futility", "none": "no futility"}


def comparison_blocks(designs: Mapping[str, Design]) -> list[Block]:
    """The designs, and two fixed trials that match the first of them."""
    current = next(iter(designs.values()))
    exact = current.traits.exact
    trials = fixed_trials(current if exact else replace(current, overall_power=current.power))
    table = _comparison_table(designs, trials, current)
    matched = "overall chance of success" if exact else "power"
    notes = [f"{name}: {_design_words(design)}" for name, design in designs.items()]
    notes.append(f"The fixed trials have one analysis, with the current design's α, effect and {matched}.")
    if not all(design.traits.exact for design in designs.values()):
        notes.append(
            "A guided design's power is the first subgroup's, were it always selected. Its expected events and "
            "its overall success come from simulation."
        )
    return [
        Plots([_comparison_figure(designs, trials)], max(200, 100 + 24 * len(table.rows))),
        Grid(table, strong=(0,)),
        Paragraph("\n".join(notes), muted=True),
    ]


def _fixed_name(trial: FixedTrial) -> str:
    return f"Fixed, {'all patients' if trial.population == FULL else trial.population + ' only'}"


def _comparison_table(designs: Mapping[str, Design], trials: Sequence[FixedTrial], current: Design) -> Table:
    rows = [
        (
            name,
            plain(design.alpha),
            fixed(design.threshold),
            percent(design.selection.get(design.subgroups[0])),
            " / ".join(map(count, design.events)),
            count(design.expected_events) if design.traits.exact else MISSING,
            percent(design.power) + " (assumed)" * design.power_assumed,
            percent(design.overall_power),
        )
        for name, design in designs.items()
    ]
    for trial in trials:
        events, success = count(trial.events), percent(trial.overall_power)
        rows.append(
            (_fixed_name(trial), plain(current.alpha), MISSING, MISSING, events, events, MISSING, success)
        )
    header = ("Design", "α", "ζ", "ψ", "Events by look", "Expected events", "Power", "Overall success")
    return Table("", header, rows)


def _design_words(design: Design) -> str:
    """What tells two designs apart beyond the table's columns."""
    shares = ", ".join(plain(share, 3) for share in design.prevalence)
    return (
        f"{design.traits.label} design; {METHOD_NAMES[design.method]}; {effect_words(design.method, design.effect)}; "
        f"prevalences {shares}; allocation {allocation_words(design.allocation_ratio)}; "
        f"α spending {spending_words(design.alpha_spending)}; {_RULES[design.futility_rule]}."
    )


def _comparison_figure(designs: Mapping[str, Design], trials: Sequence[FixedTrial]) -> Figure:
    """Expected events where every design has them; otherwise the last look's, which all have."""
    exact = all(design.traits.exact for design in designs.values())
    bars = [
        (name, design.expected_events if exact else design.events[-1], design.overall_power)
        for name, design in designs.items()
    ]
    bars += [(_fixed_name(trial), trial.events, trial.overall_power) for trial in trials]
    marks: list[Mark] = []
    for at, (_, events, success) in enumerate(bars):
        adaptive = at < len(designs)
        across = [at - 0.3, at - 0.3, at + 0.3, at + 0.3]
        label, opacity = ("Adaptive", 1.0) if adaptive else ("One analysis, no selection", 0.3)
        marks.append(Region([0, events, events, 0], across, opacity=opacity, label=label))
        marks.append(Text(events, at, count(events) + f" ({percent(success)} success)" * exact, side="right"))
    names = {float(at): name for at, (name, _, _) in enumerate(bars)}
    counted_in = "all patients who take part" if exact else "the population that is tested"
    return Figure(
        "Expected events under each design's effect" if exact else "Events at the last look",
        Axis(f"Events in {counted_in}", low=0, high=1.3 * max(bar[1] for bar in bars)),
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
