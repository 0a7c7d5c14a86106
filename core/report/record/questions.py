"""What the user is shown and asked before each step of the record that cannot be undone."""

from collections.abc import Sequence
from dataclasses import dataclass

from core.problems import Notice
from core.record.project import Project
from core.record.standing import STOP_COSTS, WITHDRAWAL_COSTS, overruling_costs
from core.report.blocks import Block

REASON = "Reason"


@dataclass(frozen=True)
class Question:
    verb: str  # the title, and the button that takes the step
    meaning: str
    blocks: Sequence[Block] = ()
    asks_for: str = ""  # the label of a text that the step needs


def withdraw_question(project: Project) -> Question:
    meaning = (
        "The look is set aside, and stays in the file, the log and the reports. You can then record it again, "
        "for instance from corrected files. Its cutoff, and whether it is final, stay fixed."
    )
    cost = Notice("look-withdrawn", WITHDRAWAL_COSTS, prominent=True)
    return Question(f"Withdraw look {len(project.looks)}", meaning, [cost], REASON)


def stop_question() -> Question:
    meaning = (
        "The record will say that the committee has ended the trial, as it may for safety, whatever the "
        "boundaries say. No new look can be recorded afterwards, and this cannot be undone."
    )
    return Question("Stop the trial", meaning, [Notice("committee-stopped", STOP_COSTS)], REASON)


def overrule_question(project: Project) -> Question:
    look = project.looks[-1].result
    meaning = (
        f"Look {look.number} crossed its {look.decision} bound. The record will say that the committee went on "
        "all the same, and a further look can then be taken."
    )
    cost = Notice("boundary-overruled", overruling_costs(look), prominent=not look.may_go_on)
    return Question("Go on past the boundary", meaning, [cost], REASON)


def note_question() -> Question:
    return Question(
        "Add the note", "It goes into the log, with your name and the time, for good.", (), "Note"
    )
