"""Places in the vector of parameters that the kernels work on.

With z₁ and z₂ independent standard normal, a patient's biomarker line has

    slope     = SLOPE + TREATMENT_SLOPE·arm + SLOPE_SD·z₁
    intercept = INTERCEPT + SHARED_SD·z₁ + OWN_SD·z₂

The three SDs are a Cholesky factor and may take either sign. A singular covariance is then an
ordinary point, which Newton's method reaches as fast as any other.
"""

(
    INTERCEPT,
    SHARED_SD,
    OWN_SD,
    SLOPE,
    TREATMENT_SLOPE,
    SLOPE_SD,
    LOG_ERROR_SD,
    GAMMA,
    THETA,
    LOG_HAZARD,  # the first of one place for each interval between knots
) = range(10)
