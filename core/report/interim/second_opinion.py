"""Whether lifelines, refitting the plain Cox model, finds what we found."""

from collections.abc import Mapping, Sequence

from core.diagnostics.second_opinion import Opinion, Ties, second_opinion
from core.report.blocks import Block, Callout, Grid, Paragraph
from core.report.numbers import fixed
from core.report.tables import Table
from core.study.methods import PLAIN_COX
from core.words import counted, listed
from core.workflow.results import Evidence

Opinions = Mapping[str, Sequence[Opinion]]  # by a look's name, such as "Look 1"


def opinions_of(evidence: Evidence, ties: Ties) -> tuple[Opinion, ...]:
    """Empty for a look of typed summaries. `ties` is the rule of the plan that made `evidence`."""
    if evidence.data is None:
        return ()
    return second_opinion(evidence.data.cohort, evidence.methods[PLAIN_COX], ties)


def opinion_sentence(opinions: Opinions) -> str:
    every = [(look, opinion) for look, own in opinions.items() for opinion in own]
    if not every:
        return "There is no second opinion, since it needs patient data."
    if differing := [f"{found.subgroup} at {look.lower()}" for look, found in every if not found.agrees]:
        return (
            f"The lifelines library, refitting the plain Cox model, does not find our result for "
            f"{listed(differing)}. Do not act on this analysis until the difference is explained."
        )
    fits = sum(found.estimate is not None for _, found in every)
    if not fits:
        return "Like this program, the lifelines library finds no estimate from the plain Cox model."
    neither = f" In {counted(len(every) - fits, 'other')}, neither has an estimate." * (fits < len(every))
    return (
        "The lifelines library refitted the plain Cox model, and found the same estimate and standard error "
        f"in {counted(fits, 'subgroup fit')}.{neither}"
    )


def opinion_table(opinions: Opinions) -> Table:
    rows = [
        (
            look,
            found.subgroup,
            _with_error(found.estimate, found.se),
            _with_error(found.second_estimate, found.second_se),
            "Yes" if found.agrees else "No",
        )
        for look, own in opinions.items()
        for found in own
    ]
    header = ("Look", "Subgroup", "JointEnrich", "lifelines", "Agree")
    return Table("The plain Cox log hazard ratio (standard error), from two programs", header, rows)


def opinion_blocks(opinions: Opinions) -> list[Block]:
    sentence = opinion_sentence(opinions)
    if not any(opinions.values()):
        return [Paragraph(sentence, muted=True)]
    agreed = all(found.agrees for own in opinions.values() for found in own)
    scope = (
        "Both programs were given the same patients, so this checks the fit and not how the files were read."
    )
    return [
        Paragraph(sentence)
        if agreed
        else Callout("Failed check: the second opinion differs", sentence, "bad"),
        Grid(opinion_table(opinions)),
        Paragraph(scope, muted=True),
    ]


def _with_error(estimate: float | None, se: float | None) -> str:
    return "no estimate" if estimate is None else f"{fixed(estimate, 5)} ({fixed(se, 5)})"
