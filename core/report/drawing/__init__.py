"""A figure as shapes in pixels, laid out once for the window, the reports and notebooks."""
