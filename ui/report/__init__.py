"""The design, closed and open reports, as PDF and HTML."""
