"""Wording that several layers share."""

import difflib
from collections.abc import Iterable


def listed(items: Iterable[str], word: str = "and") -> str:
    """Such as "A, B and C"."""
    words = list(items)
    return f" {word} ".join(words) if len(words) < 3 else f"{', '.join(words[:-1])} {word} {words[-1]}"


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that suggests the choice most like `word`, or lists them all."""
    options = list(choices)
    close = difflib.get_close_matches(word.lower(), options, n=1, cutoff=0.5)
    return f'Did you mean "{close[0]}"?' if close else f"The choices are: {', '.join(options)}."


def counted(count: int, singular: str, plural: str | None = None) -> str:
    """Such as "1 patient" or "1,200 patients"."""
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"
