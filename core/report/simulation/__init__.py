"""Scenarios and simulations in sentences, tables and figures."""
