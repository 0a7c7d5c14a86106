"""The largest data that are read; see "Limits" in docs/data.md."""

MOST_BYTES = 2_000_000_000
MOST_ROWS = 10_000_000
MOST_COLUMNS = 5_000
MOST_PATIENTS = 100_000
