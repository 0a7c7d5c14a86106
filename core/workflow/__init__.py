"""Whole jobs on a study, as the window and the commands both ask for them."""
