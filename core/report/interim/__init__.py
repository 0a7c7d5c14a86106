"""A look and its decision in sentences, tables and figures."""
