"""Which subgroups the guided design's first look keeps, and why."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.guided.rule import candidate_within, guided_rules_of, kept_by_rule
from core.monitoring.look import Guidance, GuidedSelection, LookResult, NoDecision
from core.problems import InputError, Notice
from core.study.methods import METHOD_NAMES, RESPONSE
from core.study.populations import mask_of, members, population_words
from core.words import listed, nearest


def select(design: Design, estimates: Mapping[str, Estimate], guidance: Guidance) -> GuidedSelection:
    def z_of(statistic: str, name: str) -> float | None:
        found = estimates[name]
        if statistic == RESPONSE:
            return found.response.z if found.response else None
        return found.z if statistic == found.method else guidance.others.get(statistic, {}).get(name)

    statistics = {name: {key: z_of(key, name) for key in design.keep_if} for name in design.subgroups}
    table = np.array([[math.nan if z is None else z for z in row.values()] for row in statistics.values()])
    by_rule = tuple(design.subgroups[j] for j in members(kept_by_rule(guided_rules_of(design), table)))
    if guidance.keep is None and np.isnan(table).all():
        raise NoDecision("no subgroup has the data for any statistic of the selection rule")
    if guidance.keep is None:
        return GuidedSelection(statistics, by_rule, by_rule)
    return GuidedSelection(
        statistics, by_rule, _checked(design, guidance.keep, guidance.reason), guidance.reason
    )


def selection_notices(design: Design, look: LookResult) -> list[Notice]:
    if (selection := look.guided_selection) is None:
        return []
    notices = []
    if selection.reason is not None:
        message = (
            f"The committee chose to keep {listed(selection.kept)}; the plan's rule keeps "
            f"{listed(selection.by_rule) or 'no subgroup'}. This costs nothing in error rate. Its reason: "
            f"{selection.reason}"
        )
        notices.append(Notice("committee-selection", message))
    for statistic in design.keep_if:
        if without := [name for name, found in selection.statistics.items() if found[statistic] is None]:
            # It matters where the subgroup is dropped, which the missing statistic might have prevented.
            dropped = [name for name in without if name not in selection.kept]
            blind = any(set(selection.statistics[name].values()) == {None} for name in dropped)
            message = (
                f"{METHOD_NAMES.get(statistic, 'The response')} has no Z in {listed(without, 'or')}, so it cannot "
                "keep a subgroup there."
            )
            notices.append(
                Notice("statistic-missing", message, prominent=blind or bool(dropped and not look.kept))
            )
    if left := [name for name in selection.kept if name not in look.kept]:
        outcome = (
            "The selected population leaves out"
            if look.kept
            else "No population can be tested, though the rule keeps"
        )
        message = (
            f"{outcome} {listed(left)}: no population that has a share of α holds "
            f"{'it' if len(left) == 1 else 'them'} and lies within the kept subgroups."
        )
        notices.append(Notice("kept-without-share", message, prominent=not look.kept))
    return notices


def _checked(design: Design, keep: Sequence[str], reason: str) -> tuple[str, ...]:
    for name in keep:
        if name not in design.subgroups:
            message = f'The committee keeps "{name}", which is no subgroup. {nearest(name, design.subgroups)}'
            raise InputError(message, "looks.1.keep")
    if not candidate_within(guided_rules_of(design), mask_of(design.subgroups, keep)):
        raise InputError(
            f"The committee keeps {listed(keep) or 'no subgroup'}, which holds no population that has a share of α. "
            f"Keep all the subgroups of {listed(map(population_words, design.candidates), 'or')}. To end the "
            "trial, record a stop instead.",
            "looks.1.keep",
        )
    if not reason.strip():
        raise InputError(
            "The committee's own selection needs a reason. Say why it was made.", "looks.1.reason"
        )
    return tuple(name for name in design.subgroups if name in keep)
