import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats
from scipy.optimize import brentq

from core.design import normal
from core.design.paths import above, given_above, onward, selected
from core.design.spending import spending_rule, spent
from core.design.threshold.characteristics import characteristics, error_plane
from core.study.model import DesignInputs, Spending
from tests.core.design.designs import solve_design
from tests.core.design.monte_carlo import draw_design, spread_of_designs, within_error

TRIALS = 300_000


@pytest.mark.parametrize(("seed", "inputs"), list(enumerate(spread_of_designs(15, seed=1))))
def test_a_monte_carlo_finds_the_stated_errors_power_and_selection(seed, inputs):
    design = solve_design(inputs, "cox", 0.5)
    null = draw_design(design, [0] * len(design.subgroups), TRIALS, seed, obey=inputs.futility == "binding")
    for k, alpha in enumerate(design.alpha_spent):
        assert within_error(null.rejected & (null.stop <= k), alpha)

    trials = draw_design(design, design.alternative, TRIALS, seed + 100)
    alone = trials.mask == 1
    assert within_error(trials.rejected[alone], inputs.power)
    assert within_error(alone, inputs.selection_probability)
    assert within_error(trials.rejected & (trials.benefit > 0), design.overall_power)
    for k, beta in enumerate(design.beta_spent):
        assert within_error((~trials.rejected & (trials.stop <= k))[alone], beta)
    for mask, name in enumerate(trials.names):
        assert within_error(trials.mask == mask, design.selection[name])


@pytest.mark.parametrize("futility", ["binding", "non-binding"])
def test_characteristics_under_mixed_effects_match_a_monte_carlo(futility):
    inputs = DesignInputs(
        tuple("ABC"), (0.5, 0.3, 0.2), events_per_information=4.0, selection_probability=0.4, timing=(0.7,)
    )
    design, benefit = solve_design(replace(inputs, futility=futility), "cox", 0.5), (0.0, 0.4, -0.2)
    found, trials = characteristics(design, benefit), draw_design(design, benefit, TRIALS, 5)
    assert within_error(trials.rejected, found.reject_any)
    for k in range(3):
        assert within_error(~trials.rejected & (trials.stop == k), found.stop_futility[k])

    at_first = design.events_exact[0] / 0.5
    dropped = at_first * ((trials.first_z <= design.threshold) @ design.prevalence)
    events = np.where(trials.stop == 0, at_first, dropped + np.take(design.events_exact, trials.stop))
    assert found.expected_events == pytest.approx(events.mean(), abs=4 * events.std() / TRIALS**0.5)

    ignoring = draw_design(design, benefit, TRIALS, 6, obey=futility == "binding")
    assert within_error(ignoring.rejected & (ignoring.benefit <= 0), found.fwer)


def test_the_error_plane_holds_alpha_at_the_global_null():
    design = solve_design(DesignInputs(prevalence=(0.5, 0.5), events_per_information=4.0), "cox", 0.5)
    plane = error_plane(design, points=11)
    assert plane.fwer[5, 5] == pytest.approx(0.025, abs=1e-9)
    assert plane.fwer[-1, -1] == 0
    assert within_error(
        (t := draw_design(design, plane.highest_at, TRIALS, 1)).rejected & (t.benefit <= 1e-12), plane.highest
    )


def test_without_selection_the_recursion_gives_the_classical_obrien_fleming_bounds():
    rule = spending_rule(Spending("obrien-fleming"))
    paths, bounds, before = given_above(0.0, -30.0), [], 0.0
    for k in range(3):
        total = spent(rule, 0.025, (k + 1) / 3, k)
        bounds.append(brentq(lambda z, paths=paths, goal=total - before: above(paths, z) - goal, 0, 6))
        paths, before = onward(paths, -math.inf, bounds[-1], k + 1.0, k + 2.0, 0.0), total
    assert bounds == pytest.approx([3.7103, 2.5114, 1.9930], abs=1e-4)


@pytest.mark.parametrize("later", [20.0, 10.5, 10.01, 10.00001, 10.0])
def test_a_step_of_any_width_matches_adaptive_quadrature(later):
    paths = onward(given_above(0.0, -30.0), 0.5, 2.5, 10.0, later, 0.0)
    ratio, spread = math.sqrt(10 / later), math.sqrt(1 - 10 / later) + 1e-300
    for z in (0.6, 2.0, 2.499):
        edge = min(z / ratio, 2.5)
        expected, _ = integrate.quad(
            lambda x, z=z: stats.norm.pdf(x) * stats.norm.cdf((ratio * x - z) / spread),
            0.5,
            2.5,
            points=np.clip(edge + spread * np.array([-8, 0, 8]), 0.5, 2.5),
        )
        assert above(paths, z) == pytest.approx(expected, abs=1e-8)
    # Going on again with no bounds must keep all the mass, however sharp the density's edges.
    again = onward(paths, -math.inf, math.inf, later, later + 1e-4, 0.0)
    assert above(again, -math.inf) == pytest.approx(stats.norm.cdf(2.5) - stats.norm.cdf(0.5), abs=1e-7)


@pytest.mark.parametrize("prevalence", [(0.5, 0.5), (0.99, 0.01), (0.9, 0.02, 0.08), (0.01, 0.6, 0.37, 0.02)])
@pytest.mark.parametrize("threshold", [-1.0, 0.75])
def test_the_density_of_keeping_everyone_has_the_mass_of_independent_selections(prevalence, threshold):
    shares = np.array(prevalence)
    information, benefit = 30 * shares, np.linspace(0.6, -0.3, len(shares))
    paths = selected(shares, information, benefit, threshold, 2 ** len(shares) - 1)
    expected = stats.norm.sf(threshold - benefit * np.sqrt(information)).prod()
    assert above(paths, -math.inf) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("spending", "expected"),
    [
        (Spending(), 0.025 * 0.25),
        (Spending("power", 1), 0.0125),
        (Spending("obrien-fleming"), 2 * stats.norm.sf(stats.norm.isf(0.0125) * 2**0.5)),
        (Spending("pocock"), 0.025 * math.log((1 + math.e) / 2)),
        (Spending("hwang-shih-decani", -4), 0.025 / (1 + math.e**2)),
        (Spending("hwang-shih-decani", 0), 0.0125),
        (Spending("custom", cumulative=(0.2, 1)), 0.005),
    ],
)
def test_spending_at_half_the_information_and_at_all_of_it(spending, expected):
    rule = spending_rule(spending)
    assert spent(rule, 0.025, 0.5, 0) == pytest.approx(expected, rel=1e-12)
    assert spent(rule, 0.025, 1.0, 1) == pytest.approx(0.025, rel=1e-12)


def test_the_normal_kernels_agree_with_scipy_far_into_the_tails():
    for p in (1e-250, 1e-20, 0.025, 0.5, 0.9, 1 - 1e-10):
        assert normal.quantile(p) == pytest.approx(stats.norm.ppf(p), abs=1e-11)
    for x in (-500.0, -36.0, -34.0, 0.3):
        assert normal.log_cdf(x) == pytest.approx(stats.norm.logcdf(x), abs=1e-9)
