"""The Interim analysis tab."""
