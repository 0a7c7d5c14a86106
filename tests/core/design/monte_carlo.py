"""Trials of Z values drawn at random. Shares no code with the boundaries that it checks."""

import itertools
from dataclasses import dataclass

import numpy as np

from core.study.model import DesignInputs, Spending


@dataclass
class Drawn:
    names: list  # of the selections, by mask
    mask: np.ndarray
    first_z: np.ndarray  # [trial, subgroup]
    z: np.ndarray  # [trial, look], of the selected population
    stop: np.ndarray  # the look, from 0
    rejected: np.ndarray
    benefit: np.ndarray  # the true one in the selected population


def draw(subgroups, prevalence, threshold, information, efficacy, futility, benefit, trials, seed, obey=True):
    """`information` is by population and look. A bound of None is no bound."""
    rng, count, looks = np.random.default_rng(seed), len(subgroups), len(efficacy)
    first = np.array([information[name][0] for name in subgroups])
    first_z = rng.standard_normal((trials, count)) + np.multiply(benefit, np.sqrt(first))
    kept = first_z > threshold
    mask = kept @ 2 ** np.arange(count)
    names = ["+".join(n for j, n in enumerate(subgroups) if m >> j & 1) for m in range(2**count)]
    names[0], names[-1] = "none", "full"

    shares = kept * np.array(prevalence)
    shares[mask == 0] = prevalence
    shares /= shares.sum(axis=1, keepdims=True)
    true = shares @ np.array(benefit, dtype=float)
    levels = np.array([information["full"], *(information[name] for name in names[1:])])[mask]
    levels[:, 0] = 1 / (shares**2 @ (1 / first))
    gained = np.maximum(np.diff(levels, axis=1), 0)
    steps = true[:, None] * gained + np.sqrt(gained) * rng.standard_normal((trials, looks - 1))
    score = (shares * first_z / np.sqrt(first)).sum(axis=1) * levels[:, 0]
    z = np.cumsum(np.column_stack([score, steps]), axis=1) / np.sqrt(levels)

    high = np.array([np.inf if b is None else b for b in efficacy])
    low = np.array([-np.inf if a is None or not obey else a for a in futility])
    ends = (z >= high) | (z <= low) | (mask == 0)[:, None]
    ends[:, -1] = True
    stop = ends.argmax(axis=1)
    rejected = (z[np.arange(trials), stop] >= high[stop]) & (mask > 0)
    return Drawn(names, mask, first_z, z, stop, rejected, true)


def draw_design(design, benefit, trials, seed, obey=True):
    plan = (design.subgroups, design.prevalence, design.threshold, design.information)
    return draw(*plan, design.efficacy, design.futility, benefit, trials, seed, obey)


def within_error(happened, expected, errors=4):
    return abs(happened.mean() - expected) <= errors * np.sqrt(
        expected * (1 - expected) / len(happened)
    ) + 1 / len(happened)


def spread_of_designs(count, seed):
    """Inputs that run through every number of subgroups and looks, spending family and futility rule."""
    rng = np.random.default_rng(seed)
    families = [
        lambda looks: Spending("power", rng.uniform(1, 3)),
        lambda looks: Spending("obrien-fleming"),
        lambda looks: Spending("pocock"),
        lambda looks: Spending("hwang-shih-decani", rng.uniform(-4, 1)),
        lambda looks: Spending("custom", cumulative=(*np.sort(rng.uniform(0, 0.8, looks - 1)), 1.0)),
    ]
    rules = itertools.cycle(["binding", "non-binding", "none", "binding"])
    for index in range(count):
        subgroups, looks = 2 + index % 3, 2 + (index + index // 4) % 4
        others = rng.dirichlet(np.full(subgroups - 1, 2.0))
        first = rng.uniform(0.45, 0.8)
        yield DesignInputs(
            subgroups=tuple("ABCD"[:subgroups]),
            prevalence=(first, *((1 - first) * others)),
            alpha=rng.choice([0.01, 0.025, 0.05]),
            power=rng.choice([0.9, 0.95]),
            selection_probability=rng.uniform(0.62, 0.74) ** subgroups,
            events_per_information=tuple(rng.uniform(4, 6, subgroups)),
            futility=next(rules),
            alpha_spending=families[index % 5](looks),
            beta_spending=families[(index + 2 + index // 5) % 5](looks),
            timing=tuple(np.sort(rng.uniform(0.55, 0.95, looks - 2))),
        )
