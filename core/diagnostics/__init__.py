"""Checks on whether an analysis can be trusted, and the forecast of the next look."""
