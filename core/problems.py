"""How the core reports bad input, warnings and progress."""

from collections.abc import Callable
from dataclasses import dataclass


class InputError(Exception):
    """Input that cannot be used. The message is whole: it names the place and the remedy.

    `key` is the study key to change, such as "design.prevalence" or "looks.2.final" (looks count
    from 1), so that the window can show the message beside its field.
    """

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.key = key


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


@dataclass(frozen=True)
class Notice:
    """A warning that goes with a result. Programs match `code`; people read `message`."""

    code: str
    message: str
    prominent: bool = False
    key: str | None = None  # the study key that would mend it, as in InputError


# Long work calls this often, with the share done and what it is doing. It may raise Cancelled.
Progress = Callable[[float, str], None]


def no_progress(share: float, doing: str) -> None:
    """The callback of a caller that neither watches nor cancels."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that fills `start` to `end` of the whole."""
    return lambda share, doing: progress(start + share * (end - start), doing)
