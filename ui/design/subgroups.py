"""Renaming, adding and removing a subgroup, carried through everything that is kept by subgroup."""

import dataclasses
from collections.abc import Callable, Iterable
from itertools import count
from typing import Any

from core.study.model import Study
from core.study.populations import FULL, NONE, members, population_name, populations, usual_name
from core.study.scenario import Scenario
from core.study.section import PerSubgroup
from ui.editing import Key, value_at, with_value

_SCENARIO_KEYS = [
    f"scenario.{field.name}"
    for field in dataclasses.fields(Scenario)
    if field.type in (PerSubgroup, PerSubgroup | None)
]
_EFFECT_KEYS = [
    f"scenario.{name}"
    for name in ("log_hazard_ratio", "treatment_slope", "treatment_response", "assay_shift")
]


def renamed(study: Study, index: int, name: str) -> Study:
    names = study.design.subgroups
    old = names[index]
    study = with_value(study, "design.subgroups", (*names[:index], name, *names[index + 1 :]))
    if old == name or names.count(old) > 1:
        return study

    def rename(entries: dict[str, Any]) -> dict[str, Any]:
        kept = {key: value for key, value in entries.items() if key != name or old not in entries}
        return {name if key == old else key: value for key, value in kept.items()}

    return _by_name(_by_population(study, names, (*names[:index], name, *names[index + 1 :])), rename)


def added(study: Study) -> Study:
    """The new subgroup takes half of the last one's prevalence, and its values, but has no effect."""
    names, shares = study.design.subgroups, prevalences(study)
    taken = {name.casefold() for name in names}
    name = next(f"S{number}" for number in count(len(names) + 1) if f"s{number}" not in taken)
    study = _by_position(study, lambda key, values: (*values, 0.0 if key in _EFFECT_KEYS else values[-1]))
    half = round(shares[-1] / 2, 10) if shares else 1.0
    study = with_value(study, "design.prevalence", (*shares[:-1], half, half)[: len(names) + 1])
    return with_value(study, "design.subgroups", (*names, name))


def removed(study: Study, index: int) -> Study:
    """The other prevalences keep their proportions."""
    names = study.design.subgroups
    shares = _without(prevalences(study), index)
    study = _by_position(study, lambda key, values: _without(values, index))
    study = _by_name(study, lambda entries: {k: v for k, v in entries.items() if k != names[index]})
    study = _by_population(study, names, (*names[:index], None, *names[index + 1 :]))
    total = sum(shares) or 1.0
    study = with_value(study, "design.prevalence", tuple(round(share / total, 10) for share in shares))
    return with_value(study, "design.subgroups", _without(names, index))


def with_prevalence(study: Study, index: int, share: float) -> Study:
    """With two subgroups, the other takes what is left."""
    shares = list(prevalences(study))
    shares[index] = share
    if len(shares) == 2 and 0 < share < 1:
        shares[1 - index] = round(1 - share, 10)
    return with_value(study, "design.prevalence", tuple(shares))


def prevalences(study: Study) -> tuple[float, ...]:
    """One for each subgroup; those that the study lacks share what is left."""
    wanted = len(study.design.subgroups)
    given = (study.design.prevalence or ())[:wanted]
    missing = wanted - len(given)
    return (*given, *(round(max(0.0, 1 - sum(given)) / missing, 10) for _ in range(missing)))


def _without(values: tuple[Any, ...], index: int) -> tuple[Any, ...]:
    return (*values[:index], *values[index + 1 :])


def _by_name(study: Study, change: Callable[[dict[str, Any]], dict[str, Any]]) -> Study:
    summaries = (f"looks.{number}.summary" for number in range(1, len(study.looks) + 1))
    keys: tuple[Key, ...] = ("patients.subgroup.values", *summaries)
    for key in keys:
        if entries := value_at(study, key):
            study = with_value(study, key, change(entries))
    return study


def _by_population(study: Study, old: tuple[str, ...], new: tuple[str | None, ...]) -> Study:
    """The shares of α and the committee's choice. A subgroup whose new name is None leaves every population."""
    becomes, left = dict(zip(old, new, strict=True)), [name for name in new if name is not None]

    def carried(names: Iterable[str]) -> tuple[str, ...]:
        return tuple(name for each in names if (name := becomes.get(each, each)) is not None)

    shares: dict[str, float] = {}
    for population, share in study.design.alpha_shares.items():
        mask = populations(old).get(usual_name(old, population))
        if mask is not None and population != FULL:
            inside = carried(old[j] for j in members(mask))
            population = population_name(left, sum(1 << left.index(name) for name in inside))
        if population != NONE:
            shares[population] = round(shares.get(population, 0.0) + share, 10)
    study = with_value(study, "design.alpha_shares", shares)
    for number, look in enumerate(study.looks, 1):
        if look.keep is not None:
            study = with_value(study, f"looks.{number}.keep", carried(look.keep))
    return study


def _by_position(study: Study, change: Callable[[str, tuple[Any, ...]], tuple[Any, ...]]) -> Study:
    keys = ["design.events_per_information", *_SCENARIO_KEYS]
    hazard = value_at(study, "scenario.hazard")
    # A flat list of hazards runs over the intervals between knots, not over the subgroups.
    if isinstance(hazard, tuple) and any(isinstance(item, tuple) for item in hazard):
        keys.append("scenario.hazard")
    for key in keys:
        values = value_at(study, key)
        if isinstance(values, tuple) and values and len(values) == len(study.design.subgroups):
            study = with_value(study, key, change(key, values))
    return study
