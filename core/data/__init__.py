"""From files to a checked cohort of arrays."""
