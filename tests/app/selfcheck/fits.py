"""The example's estimates by lifelines and by brute force, from the files as pandas reads them."""

import numpy as np
import pandas as pd
from lifelines import CoxPHFitter, CoxTimeVaryingFitter
from numpy.polynomial.hermite_e import hermegauss
from scipy import integrate, optimize, special

import resources
from tests.core.estimation.brute_force import BruteForce, error_variance
from tests.core.estimation.cohorts import cohort_of

YEAR = 365.25


def example_rows(example, **kept):
    patients = pd.read_csv(example.with_name("patients.csv"), parse_dates=["Randomised", "Last contact"])
    return patients[(patients[list(kept)] == list(kept.values())).all(axis=1)]


def example_patients(example=resources.EXAMPLE, **kept):
    """Each is (years, event, arm, [(years, log ctDNA), ...])."""
    samples = pd.read_csv(example.with_name("ctdna.csv"), dtype={"ctDNA (copies/mL)": str})
    samples["log"] = np.log(samples["ctDNA (copies/mL)"].replace(["ND", "<1"], "0.5").astype(float))
    found = []
    for _, row in example_rows(example, **kept).iterrows():
        days = (row["Last contact"] - row.Randomised).days
        own = samples[(samples.Patient == row.Patient) & (samples.Day <= days)].sort_values("Day")
        values = list(zip(own.Day / YEAR, own["log"], strict=True))
        found.append((days / YEAR, row.Status == "Dead", int(row.Arm == "Experimental"), values))
    return found


def cox(patients):
    table = pd.DataFrame([patient[:3] for patient in patients], columns=["time", "event", "arm"])
    fit = CoxPHFitter().fit(table, "time", "event", fit_options={"precision": 1e-12})
    return {"estimate": fit.params_["arm"], "se": fit.standard_errors_["arm"]}


def cox_biomarker(patients):
    rows = []
    for time, event, arm, samples in patients:
        # A sample counts on its own day, so its interval opens just before.
        edges = [when - 1e-6 for when, _ in samples] + [time]
        for k, (_, value) in enumerate(samples):
            rows.append((edges[k] + 1, edges[k + 1] + 1, event and k == len(samples) - 1, arm, value))
    table = pd.DataFrame(rows, columns=["start", "stop", "event", "arm", "value"])
    fit = CoxTimeVaryingFitter().fit(table, "event", fit_options={"precision": 1e-12})
    return {
        "estimate": fit.params_["arm"],
        "se": fit.standard_errors_["arm"],
        "association": fit.params_["value"],
    }


def conditional_score(patients):
    """The variance comes from really leaving each patient out."""
    cohort = cohort_of(*patients)
    variance, whole = error_variance(cohort), BruteForce(cohort)
    root = whole.follow(variance)
    others = (BruteForce(cohort_of(*patients[:i], *patients[i + 1 :])) for i in range(len(patients)))
    losses = np.array([whole.score(*root, variance) - rest.score(*root, variance) for rest in others])
    bread = np.linalg.inv(whole.derivatives(*root, variance)[:, :2])
    se = np.sqrt((bread @ losses.T @ losses @ bread.T)[1, 1])
    return {"estimate": root[1], "se": se, "association": root[0], "error_variance": variance}


def joint_model(patients, horizon):
    """With one knot, at a year. SciPy maximises the likelihood, and derivatives are differences."""
    likelihood = _log_likelihood(patients)
    start = np.array([4.0, 1.5, 0.0, 1.5, 1.0, 2.0, -0.7, 0.7, 0.0, -4.5, -4.5])
    best = optimize.minimize(lambda at: -likelihood(at), start, method="BFGS", jac="3-point").x
    information = -_slopes(lambda at: _slopes(likelihood, at), best)
    slopes = _slopes(lambda at: _rmst_difference(at, horizon), best)
    return {
        "estimate": _rmst_difference(best, horizon),
        "se": np.sqrt(slopes @ np.linalg.solve(information, slopes)),
        "association": best[7],
        "model.log_hazard_ratio": best[8],
        "model.log_likelihood": likelihood(best),
    }


def _slopes(function, at, step=1e-3):
    return np.array([(function(at + d) - function(at - d)) / (2 * step) for d in step * np.eye(len(at))])


def _normal_grid(size):
    nodes, weights = hermegauss(size)
    return np.array(np.meshgrid(nodes, nodes)).reshape(2, -1), np.outer(weights, weights).ravel() / (
        2 * np.pi
    )


def _lines(at, arm):
    """The mean of intercept and slope, and a square root of their covariance."""
    return np.stack(np.broadcast_arrays(at[0], at[1] + at[2] * arm), -1), np.array(
        [[at[3], 0], [at[4], at[5]]]
    )


def _cumulative_hazard(at, arm, intercept, slope, time):
    def from_zero(until):
        return until * special.exprel(at[7] * slope * until)

    early = from_zero(np.minimum(time, 1))
    pieces = np.exp(at[9]) * early + np.exp(at[10]) * (from_zero(time) - early)
    return np.exp(at[7] * intercept + at[8] * arm) * pieces


def _log_likelihood(patients):
    time, event, arm = (np.array([patient[k] for patient in patients], float)[:, None] for k in range(3))
    tables = [np.array([(1, *sample) for sample in patient[3]]).reshape(-1, 3) for patient in patients]
    sums = np.array([table.T @ table for table in tables])
    grid, weights = _normal_grid(16)

    def likelihood(at):
        """The samples' normal density, times the survival part averaged over the lines given the samples."""
        (mean, root), noise = _lines(at, arm[:, 0]), np.exp(2 * at[6])
        prior = np.linalg.inv(root @ root.T)
        spread = np.linalg.inv(prior + sums[:, :2, :2] / noise)
        pull = mean @ prior + sums[:, :2, 2] / noise
        centre = np.einsum("ijk,ik->ij", spread, pull)
        misfit = sums[:, 2, 2] / noise + np.sum(mean @ prior * mean - pull * centre, axis=1)
        samples = np.log(np.linalg.det(spread @ prior)) - sums[:, 0, 0] * np.log(2 * np.pi * noise) - misfit
        intercept, slope = np.moveaxis(centre[:, :, None] + np.linalg.cholesky(spread) @ grid, 1, 0)
        log_hazard = np.where(time > 1, at[10], at[9]) + at[7] * (intercept + slope * time) + at[8] * arm
        survival = event * log_hazard - _cumulative_hazard(at, arm, intercept, slope, time)
        return np.sum(samples / 2 + special.logsumexp(survival, b=weights, axis=1))

    return likelihood


def _rmst_difference(at, horizon):
    grid, weights = _normal_grid(100)

    def survival(time, arm):
        mean, root = _lines(at, arm)
        return np.exp(-_cumulative_hazard(at, arm, *(mean[:, None] + root @ grid), time[:, None])) @ weights

    def gap(time):
        return survival(time, 1) - survival(time, 0)

    return sum(integrate.fixed_quad(gap, *ends, n=20)[0] for ends in ((0, 1), (1, horizon)))
