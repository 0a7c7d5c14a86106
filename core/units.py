"""Time is in years inside the program."""

DAYS_PER_YEAR = 365.25
YEARS_PER = {"days": 1 / DAYS_PER_YEAR, "weeks": 7 / DAYS_PER_YEAR, "months": 1 / 12, "years": 1.0}

# Times closer than this many years are equal, so that a file's unit never changes a result.
SAME_TIME = 1e-9
