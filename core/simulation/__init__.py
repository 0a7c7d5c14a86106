"""Patients, whole trials, calibration and summaries."""
