"""Results as a notebook shows them: a DataFrame, a line of text, and HTML."""
