"""The guided example's two-look test of one population, by SciPy's quadrature and with no code of the program."""

from dataclasses import dataclass

import numpy as np
from scipy import integrate, optimize
from scipy.special import ndtr, ndtri

from tests.app.selfcheck.integrals import ALPHA, BETA, FAR, THRESHOLD, density, solve

ALPHA_SHARE, EVENTS_PER_INFORMATION, BENEFIT = 0.5, 4, -np.log(0.6)


@dataclass
class OwnTest:
    time: float  # of the first look: its events over the last look's
    first: float  # information
    last: float

    def __post_init__(self):
        self.alpha_spent = ALPHA * ALPHA_SHARE * self.time**2
        self.early = ndtri(1 - self.alpha_spent)
        self.late = solve(lambda bound: self.rejects(bound) - ALPHA * ALPHA_SHARE, 1.0, 4.0)

    def onward(self, z, bound, benefit=0.0):
        """The chance of ending above `bound`, from z at the first look."""
        gained = self.last - self.first
        return ndtr(
            (z * np.sqrt(self.first) + benefit * gained - bound * np.sqrt(self.last)) / np.sqrt(gained)
        )

    def rejects(self, bound, benefit=0.0):
        mean = benefit * np.sqrt(self.first)
        later = integrate.quad(
            lambda z: density(z - mean) * self.onward(z, bound, benefit), -FAR, self.early, epsabs=1e-11
        )[0]
        return ndtr(mean - self.early) + later

    def p_value(self, z):
        return self.rejects(z) / ALPHA_SHARE


def at_events(early, late):
    return OwnTest(early / late, early / EVENTS_PER_INFORMATION, late / EVENTS_PER_INFORMATION)


def planned():
    """The exact numbers of events at the two looks."""
    early = EVENTS_PER_INFORMATION * (2 * THRESHOLD / BENEFIT) ** 2

    def shortfall(late):
        test = at_events(early, late)
        return test.rejects(test.late, BENEFIT) - (1 - BETA)

    return early, optimize.brentq(shortfall, 150, 300, xtol=1e-6)
