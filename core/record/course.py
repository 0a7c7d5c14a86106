"""The course of a trial, read from its log: which recordings stand, and what the committee has done."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.record.log import Entry


@dataclass(frozen=True)
class Course:
    recordings: tuple[Entry, ...]  # one for each recorded look that stands
    withdrawals: tuple[Entry, ...]  # one for each withdrawn look
    overruled: dict[int, Entry]  # by the number of the look past whose boundary the trial went on
    stop: Entry | None  # the committee's own


def course_of(log: Sequence[Entry]) -> Course:
    recordings, withdrawals, overruled, stop = list[Entry](), list[Entry](), dict[int, Entry](), None
    for entry in log:
        match entry.action:
            case "recorded":
                recordings.append(entry)
            case "withdrawn":
                overruled.pop(len(recordings), None)
                recordings.pop()
                withdrawals.append(entry)
            case "overruled":
                overruled[len(recordings)] = entry
            case "stopped":
                stop = entry
    return Course(tuple(recordings), tuple(withdrawals), overruled, stop)
