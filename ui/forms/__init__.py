"""Input fields, and forms that bind them to study keys."""
