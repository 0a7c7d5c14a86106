"""Results in words, tables and JSON, for the window, the commands and the reports alike."""
