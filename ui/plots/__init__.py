"""Plots as plain data, and their rendering on screen and to files."""
