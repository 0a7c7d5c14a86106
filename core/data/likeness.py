"""Whether a value that a filter leaves out may be a slip for one that it keeps."""

import difflib
import re
import unicodedata

from core.data.cells import match_key

YES = frozenset({"y", "yes", "true", "t", "1", "ja", "oui", "si"})
NO = frozenset({"n", "no", "false", "f", "0", "nein", "non"})
# Signs that carry meaning stay: "HER2+" is no slip for "HER2-", nor "<25" for ">25", nor "1.5" for "15".
_DECORATION = re.compile(r"[\s_'\"`*?!:;()\[\]#]|(?<!\d)[.,]|[.,](?!\d)|(?<=\w)-(?=\w)")
_MEANING = re.compile(r"\d+|[-+<>≤≥=]|\b(?:[a-z]|[ivx]+|not?)\b|\b(?:non|un|in)")
# A zero, and the Cyrillic and Greek letters that are drawn like Latin ones.
_LOOK_ALIKE = str.maketrans("0аеорсухο", "oaeopcyxo")


def nearly_matches(value: object, kept: object, rare: bool) -> bool:
    """A misspelling is suspected only of a `rare` value, since a common one is a word of its own."""
    one, other = _unaccented(match_key(value)), _unaccented(match_key(kept))
    bare, other_bare = _DECORATION.sub("", one), _DECORATION.sub("", other)
    if not bare or not other_bare:
        return False
    if bare.translate(_LOOK_ALIKE) == other_bare.translate(_LOOK_ALIKE):
        return True
    if {bare, other_bare} <= YES or {bare, other_bare} <= NO:
        return True
    if not rare:
        return False
    short, long = sorted((one, other), key=len)
    if short.isalpha() and long.isalpha() and long.startswith(short):
        return True
    initials = "".join(word[0] for word in long.split())
    if long.startswith(short + " (") or (len(short) > 1 and initials == short):
        return True
    if long.startswith(short + " ") and _MEANING.findall(long) == _MEANING.findall(short):
        return True
    return (
        len(long) >= 5
        and _MEANING.findall(one) == _MEANING.findall(other)
        and {bare, other_bare} != {"male", "female"}
        and difflib.SequenceMatcher(None, bare, other_bare).ratio() >= 0.8
    )


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
