"""The Help menu: the manual and the self-check."""
