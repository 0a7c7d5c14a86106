"""The plan and the scenario as frozen dataclasses; reading and saving them."""
