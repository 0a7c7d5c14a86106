"""The log-rank test and the response, written straight from their formulas with no thought of speed."""

import numpy as np
from scipy.optimize import brentq


def terms(time, event, arm, stratum, x, theta, for_test=False):
    """U, V, shift and gain of one subgroup."""
    u = v = 0.0
    outcome = np.zeros(len(time))
    for s, t in set(zip(stratum[event], time[event], strict=True)):
        at_risk, dies = (stratum == s) & (time >= t), (stratum == s) & (time == t) & event
        d, weight = dies.sum(), np.exp(theta) * (at_risk & (arm == 1)).sum()
        y = weight + (at_risk & (arm == 0)).sum()
        p = weight / y
        u += (dies & (arm == 1)).sum() - d * p
        v += d * p * (1 - p) * ((y - d) / (y - 1) if for_test and d > 1 else 1)
        outcome += np.where(
            arm, (1 - p) * (dies - at_risk * np.exp(theta) * d / y), p * (dies - at_risk * d / y)
        )
    if v == 0 or not x.shape[1]:
        return np.array([u, v, 0, 0])
    within, c = centred(x, 2 * stratum + arm), centred(x, stratum)
    slopes = [np.linalg.lstsq(within[arm == a], outcome[arm == a], rcond=1e-9)[0] for a in (0, 1)]
    shift = (c[arm == 1] @ slopes[1]).sum() - (c[arm == 0] @ slopes[0]).sum()
    strata = [x[stratum == s] for s in set(stratum) if (stratum == s).sum() > 1]
    covariance = np.average([np.atleast_2d(np.cov(own.T)) for own in strata], 0, [len(own) for own in strata])
    both = slopes[0] + slopes[1]
    return np.array([u, v, shift, len(time) * arm.mean() * (1 - arm.mean()) * both @ covariance @ both])


def centred(x, group):
    return x - np.array([x[group == g].mean(axis=0) for g in group])


def log_rank(*subgroups):
    """Z, information, estimate and standard error of a union. A subgroup is the arguments of `terms`."""

    def total(theta, for_test=False):
        return sum(terms(*subgroup, theta, for_test) for subgroup in subgroups)

    u, v, shift, gain = total(0, True)
    z, information = (shift - u) / np.sqrt(v - gain), v - gain
    _, _, shift, gain = total(brentq(lambda theta: total(theta)[0], -8, 8, xtol=1e-11))
    estimate = brentq(lambda theta: total(theta)[0] - shift, -8, 8, xtol=1e-11)
    v = total(estimate)[1]
    return z, information, estimate, np.sqrt(v - gain) / v


def baselines(patients, until=0.0):
    values = []
    for *_, samples in patients:
        latest = max((time for time, _ in samples if time <= until), default=None)
        values.append(
            np.nan if latest is None else np.mean([value for time, value in samples if time == latest])
        )
    return np.nan_to_num(values, nan=np.nanmean(values))


def response(patients, start, end):
    """The arm's coefficient, and its HC3 standard error."""
    rows = [
        (1, arm, baseline, np.mean(inside))
        for (_, _, arm, samples), baseline in zip(patients, baselines(patients), strict=True)
        if (inside := [value for time, value in samples if start <= time <= end])
    ]
    x, y = np.array(rows)[:, :3], np.array(rows)[:, 3]
    solver = np.linalg.pinv(x)
    scaled = (y - x @ solver @ y) / (1 - np.diag(x @ solver))
    return solver[1] @ y, np.sqrt(solver[1] ** 2 @ scaled**2)
