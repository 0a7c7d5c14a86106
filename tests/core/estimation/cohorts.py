"""Cohorts for tests and benchmarks: typed by hand, or drawn from the joint model."""

from dataclasses import replace

import numpy as np

from core.data.cohort import Cohort

VISITS = np.concatenate((np.arange(0, 13, 2) * 7 / 365.25, 84 / 365.25 + np.arange(1, 22) / 12))


def cohort_of(*patients):
    """Each patient is (time, event, arm) or (time, event, arm, [(sample time, value), ...])."""
    samples = [patient[3] if len(patient) > 3 else [] for patient in patients]
    flat = np.array([sample for own in samples for sample in own], float).reshape(-1, 2)
    return Cohort(
        subgroups=("S1", "S2"),
        ids=np.array([f"P{i + 1}" for i in range(len(patients))], object),
        subgroup=np.zeros(len(patients), np.int64),
        arm=np.array([patient[2] for patient in patients], np.int64),
        time=np.array([patient[0] for patient in patients], float),
        event=np.array([patient[1] for patient in patients], bool),
        sample_start=np.cumsum([0, *map(len, samples)], dtype=np.int64),
        sample_time=flat[:, 0].copy(),
        sample_value=flat[:, 1].copy(),
        sample_detected=np.ones(len(flat), bool),
    )


def patients_of(cohort):
    """The inverse of `cohort_of`."""
    samples = list(zip(cohort.sample_time, cohort.sample_value, strict=True))
    return [
        (cohort.time[i], cohort.event[i], cohort.arm[i], samples[slice(*cohort.sample_start[i : i + 2])])
        for i in range(len(cohort))
    ]


def simulated(
    seed,
    patients=110,
    years=1.6,
    *,
    theta=-0.5,
    gamma=0.8,
    error_variance=0.25,
    treatment_slope=0.0,
    treatment_level=0.0,
    bend=0.0,
    visits=VISITS,
    prevalence=1.0,
):
    """Patients recruited evenly over `years` and analysed at its end, with a median survival near a year.

    `treatment_level` (a jump after entry) and `bend` (times t²) change the samples, not the hazard.
    """
    random = np.random.default_rng(seed)
    arm = random.integers(0, 2, patients)
    level, slope = random.multivariate_normal([4.23, 1.81], [[2.5, 1.7], [1.7, 5.0]], patients).T
    slope = slope + treatment_slope * arm
    hazard = 0.33 * np.exp(gamma * (level - 4.23) + theta * arm)
    growth = gamma * slope + 1e-9
    rise = random.exponential(size=patients) * growth / hazard
    survival = np.where(rise > -1, np.log1p(np.maximum(rise, -1 + 1e-12)) / growth, np.inf)
    followed = random.uniform(0, years, patients)
    time = np.minimum(survival, followed)
    owner, visit = np.nonzero(visits <= time[:, None])
    when = visits[visit]
    value = level[owner] + slope[owner] * when + bend * when**2 + treatment_level * arm[owner] * (when > 0)
    return Cohort(
        subgroups=("S1", "S2"),
        ids=np.array([f"P{i + 1}" for i in range(patients)], object),
        arm=arm,
        time=time,
        event=survival < followed,
        sample_start=np.searchsorted(owner, np.arange(patients + 1)),
        sample_time=when,
        sample_value=value + random.normal(0, np.sqrt(error_variance), len(when)),
        sample_detected=np.ones(len(when), bool),
        subgroup=(random.random(patients) > prevalence).astype(np.int64),
        entry=20_000 - followed * 365.25,
    )


def in_whole_weeks(cohort):
    """Many tied events, some of them on the day of a sample."""
    return replace(cohort, time=np.ceil(cohort.time * 365.25 / 7) * 7 / 365.25)


def counting_process(cohort):
    """Rows of (patient, start, stop, event, arm, latest sample) for lifelines.

    A row starts just before its sample, since a sample counts on its own day.
    """
    rows = []
    for i, (time, event, arm, samples) in enumerate(patients_of(cohort)):
        starts = [when + 1 - 1e-7 for when, _ in samples]
        for start, stop, (_, value) in zip(starts, [*starts[1:], time + 1], samples, strict=False):
            rows.append((i, start, stop, event and stop == time + 1, arm, value))
    return rows
