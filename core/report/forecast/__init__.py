"""The looks still to come, in sentences and figures."""
