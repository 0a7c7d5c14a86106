"""The joint model's split of the benefit into the part through the biomarker and the rest."""

from collections.abc import Mapping, Sequence

from core.data.cohort import Cohort
from core.estimation.estimate import Estimate, with_unions
from core.problems import Progress, no_progress
from core.report.blocks import Block, Callout, Grid, Paragraph, Plots
from core.report.figure import Axis, ErrorBars, Figure, Mark, Points, Rule
from core.report.numbers import plain, wald_interval, with_limits
from core.report.sentences import population_label
from core.report.tables import Table
from core.study.methods import TRAITS
from core.study.model import AnalysisPlan

_PARTS = ("Whole benefit", "Through the biomarker", "The rest")
_EXPLORATORY = (
    "No decision rests on this split, and its intervals allow for neither the selection nor the repeated looks. "
    "The part through the biomarker is what the model expects of a treatment that moves the biomarker as this one "
    "does and has no other effect. It holds only if the model does: anything else that drives both the biomarker "
    "and survival, or a drug that changes the measurement alone, moves benefit from one part to the other."
)


def benefit_split_blocks(
    cohort: Cohort,
    plan: AnalysisPlan,
    prevalence: Sequence[float],
    subgroups: Sequence[str],
    progress: Progress = no_progress,
) -> list[Block]:
    """For the named subgroups and their unions. `prevalence` has a share for each of the cohort's subgroups."""
    if not len(cohort.sample_time) or not subgroups:
        return []
    from core.estimation.joint.notices import joint_notices
    from core.estimation.joint.split import subgroup_splits

    cohorts = {name: cohort.of_subgroup(cohort.subgroups.index(name)) for name in subgroups}
    plan, splits = subgroup_splits(cohorts, plan, progress)
    parts = [
        with_unions({name: split[k] for name, split in splits.items()}, cohort.subgroups, prevalence)
        for k in range(len(_PARTS))
    ]
    # Beside the subgroups, only the union of them all: eight subgroups have hundreds of others.
    union = max(parts[0], key=lambda name: parts[0][name].patients or 0)
    shown = [name for name in dict.fromkeys((*subgroups, union)) if parts[0][name].ok]
    blocks: list[Block] = [Callout("Exploratory", _EXPLORATORY, "quiet")]
    if shown:
        rows = {name: [part[name] for part in parts] for name in shown}
        blocks += [Grid(_table(rows, plan)), Plots([_figure(rows)], 130 + 60 * len(rows))]
        blocks.append(Paragraph(_model_sentence(plan, cohort), muted=True))
    blocks += [
        Paragraph(f"{name} has no split ({split.whole.status}). {split.whole.advice}")
        for name, split in splits.items()
        if not split.whole.ok
    ]
    return [*blocks, *joint_notices(cohorts, parts[0], plan)]


def _table(rows: Mapping[str, Sequence[Estimate]], plan: AnalysisPlan) -> Table:
    return Table(
        f"Exploratory: years of life gained up to year {plain(plan.horizon)} (95% intervals)",
        ("Population", *_PARTS),
        [
            (population_label(name), *(with_limits(wald_interval(p.estimate, p.se), False) for p in parts))
            for name, parts in rows.items()
        ],
    )


def _figure(rows: Mapping[str, Sequence[Estimate]]) -> Figure:
    marks: list[Mark] = [Rule(x=0)]
    for k, label in enumerate(_PARTS):
        found = [
            limits for parts in rows.values() if (limits := wald_interval(parts[k].estimate, parts[k].se))
        ]
        places = [place + (k - 1) * 0.22 for place in range(len(found))]
        estimates, lower, upper = ([getattr(f, key) for f in found] for key in ("estimate", "lower", "upper"))
        marks += [
            ErrorBars(places, lower, upper, horizontal=True, colour=k + 2),
            Points(estimates, places, colour=k + 2, label=label),
        ]
    ticks = {float(place): population_label(name) for place, name in enumerate(rows)}
    return Figure(
        "Exploratory: the benefit and its parts",
        Axis("Years of life gained"),
        Axis(ticks=ticks, low=-0.6, high=len(rows) - 0.4, reverse=True),
        marks,
        description="The joint model's difference in restricted mean survival and its two parts, with 95% intervals.",
    )


def _model_sentence(plan: AnalysisPlan, cohort: Cohort) -> str:
    sentences = [
        f"In the model, the biomarker has an early response that is complete at week {plain(plan.response_weeks)}."
        if plan.trajectory == "response"
        else "In the model, the biomarker follows a straight line."
    ]
    if not cohort.sample_detected.all():
        censored = plan.below_limit == "censored"
        counts_as = "lying below their limit" if censored else "measured, which understates a deep fall"
        sentences.append(f"Samples that were not detected count as {counts_as}.")
    if not TRAITS[plan.method].joint_model:
        sentences.append("The horizon is kept within every arm's follow-up.")
    return " ".join(sentences)
