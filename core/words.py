"""Wording that several layers share."""

from collections.abc import Iterable


def listed(items: Iterable[str]) -> str:
    """Such as "A, B and C"."""
    words = list(items)
    return " and ".join(words) if len(words) < 3 else f"{', '.join(words[:-1])} and {words[-1]}"
