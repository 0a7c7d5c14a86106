"""How numbers are written wherever people read them."""

import math

from core.monitoring.look import Interval

MISSING = "–"
NOT_ESTIMABLE = "not estimable"
Z_95 = 1.959963984540054


def fixed(value: float | None, digits: int = 2) -> str:
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z.{digits}f}".replace("-", "−")


def plain(value: float | None, digits: int = 6) -> str:
    """To at most this many significant digits, with no trailing zeros: an input, or a parameter."""
    if value is None or not math.isfinite(value):
        return MISSING
    # Whole units are kept, so that 1,254 to three digits is neither 1250 nor 1.25e+03.
    whole = len(f"{abs(value):.0f}") if abs(value) < 1e9 else 0
    return f"{value:z.{max(digits, whole)}g}".replace("-", "−")


def rounded(value: float, digits: int) -> float:
    """To this many significant digits."""
    return float(f"{value:.{digits}g}")


def count(value: float | None) -> str:
    return MISSING if value is None else f"{value:,.0f}"


def percent(share: float | None, digits: int | None = 1) -> str:
    """A share that is neither 0 nor 1 is never rounded to one of them. With no `digits`, it is an input."""
    if share is None or not math.isfinite(share):
        return MISSING
    if digits is None:
        return f"{plain(100 * share)}%"
    step = 10.0**-digits
    if 0 < 100 * share < step / 2:
        return f"<{step:.{digits}f}%"
    if 100 - step / 2 <= 100 * share < 100:
        return f">{100 - step:.{digits}f}%"
    return f"{100 * share:.{digits}f}%"


def probability(value: float | None) -> str:
    """A p-value or a spent error, to three significant digits."""
    if value is None:
        return MISSING
    return f"{value:.3g}" if value >= 1e-4 or value == 0 else f"{value:.2e}".replace("-0", "-")


def ratio(log_ratio: float | None) -> str:
    """A hazard ratio, from its logarithm."""
    if log_ratio is None:
        return MISSING
    if abs(log_ratio) > math.log(1000):
        return ">1000" if log_ratio > 0 else "<0.001"
    return fixed(math.exp(log_ratio), 2 if log_ratio > math.log(0.1) else 3)


def apart(*values: float | None) -> int:
    """The decimals, two or more, at which those of these values that differ also look different."""
    distinct = {value for value in values if value is not None}
    return next((d for d in range(2, 8) if len({fixed(value, d) for value in distinct}) == len(distinct)), 8)


def wald_interval(estimate: float | None, se: float | None) -> Interval | None:
    if estimate is None or se is None:
        return None
    return Interval(estimate, estimate - Z_95 * se, estimate + Z_95 * se)


def with_limits(interval: Interval | None, as_ratio: bool) -> str:
    """Such as "0.56 (0.29 to 1.07)"."""
    if interval is None:
        return MISSING
    estimate, lower, upper = (
        NOT_ESTIMABLE if value is None else ratio(value) if as_ratio else fixed(value, 3)
        for value in (interval.estimate, interval.lower, interval.upper)
    )
    return f"{estimate} ({lower} to {upper})"
