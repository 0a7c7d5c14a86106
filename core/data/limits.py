"""The largest data that are read; see "Limits" in docs/data.md."""

MOST_BYTES = 2_000_000_000
MOST_ROWS = 10_000_000
MOST_COLUMNS = 5_000
MOST_PATIENTS = 100_000

# Up to this many cells, decoding every column of a table takes a moment.
FEW_CELLS = 2_000_000
MOST_SHEETS = 12  # that are searched for a table
