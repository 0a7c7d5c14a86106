"""A project's record in sentences and tables."""
