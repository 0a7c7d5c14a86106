"""A fit to a past study in sentences, tables and figures."""
