"""From the patients' table to one checked record for each patient."""
