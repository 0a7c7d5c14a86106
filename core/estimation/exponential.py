"""An exponential that the compiler can vectorise, which a call to the C library's prevents."""

import math

import numpy as np

from core.compiled import kernel

# Arguments are held within this bound, so that products of two results neither overflow nor
# become subnormal, which is slow.
LARGEST_EXPONENT = 300.0

_LOG2_E = 1 / math.log(2)
_LOG_2_HIGH, _LOG_2_LOW = 0.6931471803691238, 1.9082149292705877e-10
# Adding this rounds to a whole number, and leaves that number plus the exponent's bias in the low bits.
_ROUNDER = 1.5 * 2.0**52 + 1023
_TAYLOR = tuple(1 / math.factorial(k) for k in range(13))


@kernel(fastmath={"contract"}, forceinline=True)
def exponential(x: float) -> float:
    """exp(x) = 2ᵏ·exp(r) with |r| ≤ log(2)/2, to a relative error under 1e-15."""
    x = x if x < LARGEST_EXPONENT else LARGEST_EXPONENT
    x = x if x > -LARGEST_EXPONENT else -LARGEST_EXPONENT
    rounded = x * _LOG2_E + _ROUNDER
    k = rounded - _ROUNDER
    r = x - k * _LOG_2_HIGH - k * _LOG_2_LOW
    # Three short chains run side by side in the processor; Horner's one long chain would not.
    c, r2 = _TAYLOR, r * r
    r4 = r2 * r2
    low = c[0] + r + r2 * (c[2] + r * c[3])
    middle = c[4] + r * c[5] + r2 * (c[6] + r * c[7])
    high = c[8] + r * c[9] + r2 * (c[10] + r * c[11] + r2 * c[12])
    power_of_two = np.int64(np.float64(rounded).view(np.int64) << 52).view(np.float64)
    return (low + r4 * (middle + r4 * high)) * power_of_two  # type: ignore[return-value]
