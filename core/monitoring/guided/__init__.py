"""The looks of the guided design, and the inference after them."""
