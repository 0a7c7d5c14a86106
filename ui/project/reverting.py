"""What an exploration takes with it when it is reverted, beyond the plan and the recorded looks."""

from dataclasses import replace

from core.study.methods import is_ratio
from core.study.model import Look, Study, Summary


def carried_back(study: Study, before: Study) -> Study:
    """`study`, with all that follows the subgroups or the scale as it was `before`, if those have changed.

    Left as they are, a mapping could give one subgroup the other's patients, and years pass for a log ratio.
    """
    other_subgroups = study.design.subgroups != before.design.subgroups
    other_scale = is_ratio(study.analysis.method) != is_ratio(before.analysis.method)
    if other_subgroups:
        study = replace(study, scenario=before.scenario or study.scenario)
        if study.patients and before.patients and before.patients.subgroup:
            study = replace(study, patients=replace(study.patients, subgroup=before.patients.subgroup))
    if other_subgroups or other_scale:
        earlier = dict(enumerate(before.looks))
        blank = dict.fromkeys(before.design.subgroups, Summary())
        looks = (_typed_as(look, earlier.get(i, Look()), blank) for i, look in enumerate(study.looks))
        study = replace(study, looks=tuple(looks))
    return study


def _typed_as(look: Look, before: Look, blank: dict[str, Summary]) -> Look:
    return replace(look, summary=before.summary or blank, method=before.method) if look.summary else look
