"""The looks of the threshold design, and the inference after them."""
