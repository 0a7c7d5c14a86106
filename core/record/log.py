"""Who did what and when. Each entry holds the hash of the one before; see "The log" in docs/projects.md."""

import datetime
import getpass
import hashlib
import json
import os
import platform
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from core.version import __version__

Action = Literal[
    "created", "locked", "amended", "changed", "recorded", "withdrawn", "overruled", "stopped", "noted",
    "viewed", "explored",
]  # fmt: skip
SIGHTINGS = ("viewed", "explored")
# These alter nothing that another writer may have built on.
REMARKS = (*SIGHTINGS, "noted")

# The keys that an entry's hash covers. None holds a float, whose spelling could vary.
_HASHED_KEYS = (
    *("number", "time", "user", "action", "text", "reason", "unblinded"),
    *("subject", "rule", "parts", "versions", "previous"),
)
# Format 1 did not have these, so they are stored and hashed only where they hold something.
_LATER_KEYS = ("fixes", "unguarded")


def now() -> str:
    return datetime.datetime.now().astimezone().isoformat(timespec="seconds")


def current_user() -> str:
    """The login name, unless JOINTENRICH_USER gives another."""
    try:
        return os.environ.get("JOINTENRICH_USER", "").strip() or getpass.getuser()
    except (OSError, KeyError, ImportError):  # an account with no name, as in some containers
        return "unknown"


@dataclass(frozen=True)
class Entry:
    """It never holds patient data or an estimate. `chained` fills in the fields from `number` on."""

    action: Action
    text: str
    reason: str = ""
    unblinded: bool = False  # results by arm were shown
    subject: str = ""  # a digest of what was shown, so that the same thing is logged once
    rule: dict[str, str] = field(default_factory=dict)  # the plan on screen, before any was locked
    parts: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each member that it freezes
    fixes: dict[str, str] = field(default_factory=dict)  # what is analysed from then on; see analysed.py
    unguarded: tuple[str, ...] = ()  # what it did, after unblinding, that the error rate does not allow for
    time: str = field(default_factory=now)
    user: str = field(default_factory=current_user)
    number: int = 0  # from 1
    versions: dict[str, str] = field(default_factory=dict)
    previous: str = ""
    hash: str = ""

    @property
    def when(self) -> str:
        """Such as "2026-12-21 15:04 +01:00"."""
        return f"{self.time[:10]} {self.time[11:16]} {self.time[19:]}"


def chained(log: Sequence[Entry], entry: Entry) -> tuple[Entry, ...]:
    """The log with one more entry."""
    entry = replace(entry, number=len(log) + 1, versions=versions(), previous=head(log))
    return (*log, replace(entry, hash=hash_of(entry)))


def head(log: Sequence[Entry]) -> str:
    """The last entry's hash, which depends on the whole record."""
    return log[-1].hash if log else ""


def hash_of(entry: Entry) -> str:
    return digest_of(hashed_part(entry))


def hashed_part(entry: Entry) -> dict[str, Any]:
    later = [key for key in _LATER_KEYS if getattr(entry, key)]
    return {key: getattr(entry, key) for key in (*_HASHED_KEYS, *later)}


def first_break(log: Sequence[Entry]) -> int | None:
    """The number of the first entry that is not as it was written, or not in its place."""
    for index, entry in enumerate(log):
        previous = log[index - 1].hash if index else ""
        if (entry.number, entry.previous, entry.hash) != (index + 1, previous, hash_of(entry)):
            return index + 1
    return None


def digest_of(content: Any) -> str:
    return sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode("ascii"))


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@cache
def versions() -> dict[str, str]:
    """Of this program and of the libraries that its numbers rest on."""
    from contextlib import suppress
    from importlib import metadata

    found = {"JointEnrich": __version__, "Python": platform.python_version()}
    for name in ("NumPy", "SciPy", "Numba"):
        with suppress(metadata.PackageNotFoundError):
            found[name] = metadata.version(name)
    return found | {"System": f"{platform.system()} {platform.machine()}"}
