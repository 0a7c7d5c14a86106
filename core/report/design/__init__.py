"""A design in sentences, tables and figures."""
