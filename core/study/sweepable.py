"""The scenario keys that a sweep can vary."""

MODEL_KEYS = (
    "log_hazard_ratio",
    "treatment_slope",
    "association",
    "error_variance",
    "intercept_mean",
    "slope_mean",
    "intercept_variance",
    "slope_variance",
    "covariance",
)
RESPONSE_KEYS = (
    "response_mean",
    "response_variance",
    "response_intercept_covariance",
    "response_slope_covariance",
    "treatment_response",
    "response_weeks",
)
PER_SUBGROUP_KEYS = (
    *MODEL_KEYS,
    *RESPONSE_KEYS,
    "assay_shift",
    "detection_limit",
    "control_median",
    "dropout_per_year",
)
SWEEP_KEYS = (
    *PER_SUBGROUP_KEYS,
    "patients_per_week",
    "enriched_rate",
    "experimental_share",
    "max_patients",
    "then_every_months",
    "last_visit_years",
)
