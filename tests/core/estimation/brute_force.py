"""The conditional score written straight from its definition, with an array of events by patients."""

import numpy as np

from tests.core.estimation.cohorts import patients_of


def error_variance(cohort):
    squares = freedom = 0
    for *_, samples in patients_of(cohort):
        if len(samples) > 2 and samples[-1][0] > samples[0][0]:
            times, values = np.array(samples).T
            squares += np.sum((values - np.polyval(np.polyfit(times, values, 1), times)) ** 2)
            freedom += len(samples) - 2
    return squares / freedom if freedom else 0.0


class BruteForce:
    def __init__(self, cohort):
        cases = np.flatnonzero(cohort.event)
        now = cohort.time[cases]
        level, psi = np.zeros((2, len(cases), len(cohort)))
        at_risk = np.zeros(level.shape, bool)
        for i, (time, _, _, samples) in enumerate(patients_of(cohort)):
            times, values = np.array(samples).reshape(-1, 2).T
            known = times <= now[:, None]
            rows = (time >= now) & np.any(known & (times > times[:1]), axis=1)
            known, count = known[rows], known[rows].sum(axis=1)
            centre = known @ times / count
            offsets = known * (times - centre[:, None])
            squares = np.sum(offsets**2, axis=1)
            level[rows, i] = known @ values / count + offsets @ values / squares * (now[rows] - centre)
            psi[rows, i] = 1 / count + (now[rows] - centre) ** 2 / squares
            at_risk[rows, i] = True
        used = at_risk[np.arange(len(cases)), cases]
        self.level, self.psi, self.at_risk = level[used], psi[used], at_risk[used]
        self.is_case = cases[used, None] == np.arange(len(cohort))
        self.arm = cohort.arm

    def score(self, gamma, theta, variance):
        """Takes complex arguments too, which gives exact derivatives."""
        s = self.level + gamma * variance * self.psi * self.is_case
        exponent = gamma * s - gamma**2 * variance * self.psi / 2 + theta * self.arm
        exponent = np.where(self.at_risk, exponent, -np.inf)
        p = np.exp(exponent - exponent.real.max(axis=1, keepdims=True))
        p /= p.sum(axis=1, keepdims=True)
        return np.array([np.sum((self.is_case - p) * s), np.sum((self.is_case - p) * self.arm)])

    def derivatives(self, *point):
        """∂U/∂(γ, θ, σ²)."""
        return np.array([self.score(*(point + 1e-30j * unit)).imag * 1e30 for unit in np.eye(3)]).T

    def newton(self, root, variance, steps=8):
        for _ in range(steps):
            step = np.linalg.solve(self.derivatives(*root, variance)[:, :2], -self.score(*root, variance))
            root = root + step / max(1, np.abs(step).max())
            if np.abs(step).max() < 1e-9:
                return root
        return None

    def follow(self, target, steps=50):
        """The root by slow continuation, with no predictor, or None where the branch folds."""
        root, variance, step = self.newton(np.zeros(2), 0.0, 60), 0.0, target / steps
        while variance < target:
            ahead = min(variance + step, target)
            moved = self.newton(root, ahead)
            if moved is not None and np.abs(moved - root).max() < 0.02:
                root, variance, step = moved, ahead, min(2 * step, target / steps)
            elif (step := step / 2) < 1e-7 * target:
                return None
        return root
