"""A look's data in tables and figures."""
