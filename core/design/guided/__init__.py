"""The guided design: it selects with anything, then tests survival alone."""
