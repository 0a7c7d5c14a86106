"""Subgroups, their prevalences, and the names of their unions.

A population is a bit mask: bit j is set if it holds subgroup j. Mask 0 is no population.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from core.problems import InputError
from core.study.kinds import KINDS
from core.study.model import DesignInputs

# By subgroup: a sequence of numbers, or an array.
Numbers = Any

FULL = "full"
NONE = "none"
MOST_SUBGROUPS = KINDS["threshold"].most_subgroups


def members(mask: int) -> list[int]:
    return [j for j in range(mask.bit_length()) if mask >> j & 1]


def mask_of(subgroups: Sequence[str], names: Iterable[str]) -> int:
    return sum({1 << subgroups.index(name) for name in names})


def population_name(subgroups: Sequence[str], mask: int) -> str:
    if mask == 0:
        return NONE
    if mask == 2 ** len(subgroups) - 1:
        return FULL
    return "+".join(subgroups[j] for j in members(mask))


def population_words(name: str) -> str:
    """A population's name for the middle of a sentence."""
    return "the full population" if name == FULL else name


def populations(subgroups: Sequence[str]) -> dict[str, int]:
    """Each population's mask by its name: the subgroups, then their unions, then the full one."""
    masks = sorted(range(1, 2 ** len(subgroups)), key=lambda mask: (mask.bit_count(), members(mask)))
    return {population_name(subgroups, mask): mask for mask in masks}


def usual_name(subgroups: Sequence[str], name: str) -> str:
    """A population's name as results spell it, whatever order a union's subgroups were given in."""
    parts = [part.strip() for part in name.split("+")]
    if name in subgroups or not set(parts) <= set(subgroups):
        return name
    return population_name(subgroups, mask_of(subgroups, parts))


def pooled(prevalence: Numbers, effect: Numbers, information: Numbers, mask: int) -> tuple[float, float]:
    """The effect in a union of subgroups, and its information. Kernels compile this as it stands."""
    share = total = variance = 0.0
    for j in range(len(prevalence)):
        if mask >> j & 1:
            share += prevalence[j]
            total += prevalence[j] * effect[j]
            variance += prevalence[j] ** 2 / information[j]
    return total / share, share**2 / variance


def mean_effect(prevalence: Numbers, effect: Numbers, mask: int) -> float:
    """The true effect in a union, when its subgroups have these."""
    return float(pooled(prevalence, effect, [1.0] * len(prevalence), mask)[0])


def is_null(prevalence: Numbers, benefit: Numbers, mask: int) -> bool:
    """Whether a population has no benefit on average."""
    return mean_effect(prevalence, benefit, mask) <= 1e-12


def checked_subgroups(inputs: DesignInputs) -> tuple[str, ...]:
    names, key = inputs.subgroups, "design.subgroups"
    if not 2 <= len(names) <= (most := KINDS[inputs.kind].most_subgroups):
        raise InputError(f"Name two to {most} subgroups, not {len(names)}.", key)
    for name in names:
        if not name.strip():
            raise InputError("A subgroup has no name. Give each one a name.", key)
        if name.strip().casefold() in (FULL, NONE):
            raise InputError(f'"{name}" is reserved. Give that subgroup another name.', key)
    if len({name.strip().casefold() for name in names}) < len(names):
        raise InputError("Two subgroups have the same name. Give each its own.", key)
    if len(populations(names)) < 2 ** len(names) - 1:
        raise InputError('A subgroup is named like a union of others, joined by "+". Rename it.', key)
    return names


def checked_prevalence(inputs: DesignInputs) -> tuple[float, ...]:
    """The prevalences, rescaled to sum to exactly 1."""
    count, shares, key = len(checked_subgroups(inputs)), inputs.prevalence, "design.prevalence"
    if shares is None or len(shares) != count:
        raise InputError(f"Give a prevalence for each of the {count} subgroups.", key)
    if not all(0.001 <= share < 1 for share in shares):
        raise InputError("Each prevalence must be at least 0.001 and below 1: write 60% as 0.6.", key)
    total = math.fsum(shares)
    if abs(total - 1) > 0.011 + 1e-12:
        raise InputError(f"The prevalences add up to {total:.4g}. Change them so that they add up to 1.", key)
    return tuple(share / total for share in shares)
