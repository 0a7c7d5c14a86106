"""What may befall a trial between its looks: a note, a withdrawn look, and the committee's own decisions."""

from dataclasses import replace

from core.problems import InputError
from core.record.analysed import look_words
from core.record.log import Entry
from core.record.project import Project
from core.record.standing import MARK_SENTENCE, STOP_COSTS, WITHDRAWAL_COSTS, overruling_costs


def note(project: Project, text: str) -> Project:
    if not text.strip():
        raise InputError("The note is empty. Write what the log should keep.")
    return project.with_entry(Entry("noted", f"Note: {text.strip()}"))


def withdraw(project: Project, reason: str) -> Project:
    """Set the last recorded look aside. It can then be recorded again, with the same cutoff."""
    from core.record.sources import copy_of  # It loads the readers, which the window starts without.

    if not project.looks:
        raise InputError("No look is recorded, so there is none to withdraw.")
    look = project.looks[-1]
    entry = Entry(
        "withdrawn",
        f"Withdrew look {look.number}, which stays in the file. {WITHDRAWAL_COSTS}",
        required(reason, "Withdrawing a look"),
        fixes=look_words(look.number, look.look),
    )
    # Its data may be the only copy on this machine, and the fault may lie elsewhere than in them.
    copy = copy_of(project, look)
    absent = copy and all(old.request != copy.request for old in project.copies)
    copies = (*project.copies, copy) if copy and absent else project.copies
    project = replace(project, looks=project.looks[:-1], withdrawn=(*project.withdrawn, look), copies=copies)
    return project.with_entry(entry)


def stop(project: Project, reason: str) -> Project:
    """The committee ends the trial, whatever the boundaries say."""
    if project.plan is None:
        raise InputError("The plan is not locked, so there is no trial to stop. Add a note instead.")
    if project.ended:
        raise InputError("The trial has ended already. Add a note instead.")
    when = f"after look {len(project.looks)}" if project.looks else "before any look was recorded"
    text = f"The committee stopped the trial {when}. {STOP_COSTS}"
    return project.with_entry(Entry("stopped", text, required(reason, "Stopping the trial")))


def overrule(project: Project, reason: str) -> Project:
    """The committee goes on, although the last recorded look crossed a boundary."""
    if bar := bar_to_going_on(project):
        raise InputError(bar)
    look = project.looks[-1].result
    binding = look.decision == "futility" and not look.may_go_on
    bound = f"{'binding ' * binding}{look.decision} bound of look {look.number}"
    text = f"The committee went on past the {bound}. {overruling_costs(look)}" + f" {MARK_SENTENCE}" * binding
    given = required(reason, "Going on past a boundary")
    return project.with_entry(Entry("overruled", text, given, unguarded=(bound,) * binding))


def bar_to_going_on(project: Project) -> str:
    """Why the committee has no boundary to overrule; nothing, if it has one."""
    look = project.looks[-1] if project.looks else None
    if look is None or (look.result.decision == "continue" and not look.look.overrun):
        return "No recorded look has crossed a boundary, so there is none to go on past."
    if project.course.stop or look.look.overrun:
        return "The record says that the trial has stopped, so it cannot go on."
    if look.number in project.course.overruled:
        return f"The record says already that the trial goes on past look {look.number}."
    if not look.result.kept:
        return "No subgroup was selected, so there is no population in which to go on."
    return f"Look {look.number} was the last, and spent all of α. No look can follow it." * look.result.last


def required(reason: str, step: str) -> str:
    if not reason.strip():
        raise InputError(f"{step} needs a reason. Say why, for the log.")
    return reason.strip()
