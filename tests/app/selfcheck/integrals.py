"""The example's two-look design and its inference, by SciPy's quadrature and with no code of the program."""

from dataclasses import dataclass

import numpy as np
from scipy import integrate, optimize
from scipy.special import ndtr, ndtri

SHARE, ALPHA, BETA, PSI, BENEFIT = 0.667, 0.025, 0.1, 0.6, 0.5
EVENTS_PER_INFORMATION = np.array([5.14, 5.61, SHARE * 5.14 + (1 - SHARE) * 5.61])
THRESHOLD = ndtri(np.sqrt(PSI))
FAR = 12.0


def density(x):
    return np.exp(-x * x / 2) / np.sqrt(2 * np.pi)


def solve(function, low=-6.0, high=6.0):
    return optimize.brentq(function, low, high, xtol=1e-10)


def with_full(first, second):
    """The information of the first subgroup, the second and the full population."""
    return np.array([first, second, 1 / (SHARE**2 / first + (1 - SHARE) ** 2 / second)])


@dataclass
class TwoLooks:
    first: np.ndarray  # information at the first look
    most: float

    def __post_init__(self):
        spent = (self.first[2] / self.most) ** 2
        self.alpha_spent, self.drift = ALPHA * spent, BENEFIT * np.sqrt(self.first[0])
        self.efficacy = solve(lambda b: self.under_null(b, FAR) - self.alpha_spent)
        unselected = ndtr(THRESHOLD - self.drift)
        self.futility = self.drift + ndtri(unselected + BETA * spent * (1 - unselected))

    def selected_with(self, population, z):
        """The null density of selecting a population whose statistic is z."""
        if population < 2:
            return density(z) * ndtr(THRESHOLD) * (z > THRESHOLD)
        one, two = np.array([SHARE, 1 - SHARE]) * np.sqrt(self.first[2] / self.first[:2])
        return density(z) * max(0, ndtr((two * z - THRESHOLD) / one) - ndtr((THRESHOLD - one * z) / two))

    def under_null(self, low, high, then=lambda population, z: 1.0):
        def integrand(z):
            return sum(self.selected_with(population, z) * then(population, z) for population in range(3))

        return integrate.quad(integrand, low, high, epsabs=1e-11, limit=200)[0]

    def onward(self, population, z, last, bound, benefit=0.0):
        """The chance of ending above `bound`, from z at the first look."""
        gained = last[population] - self.first[population]
        mean = z * np.sqrt(self.first[population]) + benefit * gained
        return ndtr((mean - bound * np.sqrt(last[population])) / np.sqrt(gained))

    def p_value(self, last, bound):
        later = self.under_null(self.futility, self.efficacy, lambda j, z: self.onward(j, z, last, bound))
        return self.alpha_spent + later

    def last_bound(self, last):
        return solve(lambda bound: self.p_value(last, bound) - ALPHA, 1.0, 4.0)

    def as_extreme(self, last, bound, benefit):
        """Given that the first subgroup is selected. At the last boundary, this is the power."""
        mean = benefit * np.sqrt(self.first[0])
        later = integrate.quad(
            lambda z: density(z - mean) * self.onward(0, z, last, bound, benefit),
            self.futility,
            self.efficacy,
        )[0]
        return (ndtr(mean - self.efficacy) + later) / ndtr(mean - THRESHOLD)


def planned():
    """The design's looks, and its exact numbers of events."""
    early = EVENTS_PER_INFORMATION[0] * (2 * THRESHOLD / BENEFIT) ** 2
    first = with_full(*np.array([early, early * (1 - SHARE) / SHARE]) / EVENTS_PER_INFORMATION[:2])

    def shortfall(events):
        last = events / EVENTS_PER_INFORMATION
        looks = TwoLooks(first, last[2])
        return looks.as_extreme(last, looks.last_bound(last), BENEFIT) - (1 - BETA)

    late = optimize.brentq(shortfall, 150, 300, xtol=1e-6)
    return TwoLooks(first, late / EVENTS_PER_INFORMATION[2]), early, late
