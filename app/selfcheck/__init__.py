"""Checking an installation against known answers."""
