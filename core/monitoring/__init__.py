"""From estimates and a design to a decision, and the inference after it."""
