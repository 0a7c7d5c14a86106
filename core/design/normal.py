"""The standard normal distribution, for kernels."""

import math

from core.compiled import kernel

ROOT_TWO_PI = math.sqrt(2 * math.pi)
ROOT_HALF = math.sqrt(0.5)


@kernel
def pdf(x: float) -> float:
    return math.exp(-0.5 * x * x) / ROOT_TWO_PI


@kernel
def cdf(x: float) -> float:
    return 0.5 * math.erfc(-x * ROOT_HALF)


@kernel
def log_cdf(x: float) -> float:
    if x > -35:
        return math.log(cdf(x))
    # Φ underflows soon after this; the asymptotic series of Mills' ratio is exact to 1e-10 here.
    u = 1 / (x * x)
    return -0.5 * x * x - math.log(-x * ROOT_TWO_PI) + math.log1p(-u * (1 - 3 * u * (1 - 5 * u)))


@kernel
def quantile(p: float) -> float:
    if p <= 1e-300:
        return -math.inf
    if p >= 1:
        return math.inf
    tail = min(p, 1 - p)
    # Abramowitz and Stegun 26.2.22 is within 0.003; each of Halley's steps triples the digits.
    t = math.sqrt(-2 * math.log(tail))
    x = (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)) - t
    for _ in range(3):
        step = (cdf(x) - tail) / pdf(x)
        x -= step / (1 + 0.5 * x * step)
    return x if p < 0.5 else -x
