"""The warnings that a record puts on every later result, and what each means for the error rate."""

from collections.abc import Iterator, Sequence

from core.monitoring.look import LookResult
from core.problems import Notice
from core.record.course import Course, course_of
from core.record.log import Entry
from core.record.parts import Plan, RecordedLook

MARK, STOPPED = "type-i-error-not-guaranteed", "committee-stopped"
MARK_SENTENCE = "Type I error not guaranteed."

STOP_COSTS = (
    "Stopping without a claim cannot raise the type I error, though it costs power. It shows no efficacy: "
    "only a recorded look that crossed its efficacy bound does."
)
WITHDRAWAL_COSTS = (
    "Its result counts as seen. The type I error holds only if that result had no part in withdrawing it."
)


def overruling_costs(look: LookResult) -> str:
    if look.decision == "efficacy":
        return (
            "The rejection at that look stands, and going on does not raise the type I error. The p-value and "
            "the adjusted estimate of a later look take no account of it, so report those of that look."
        )
    if look.may_go_on:
        return "The bound is non-binding, so the type I error is not affected."
    return "The efficacy bounds were set on the promise of stopping there, so the type I error may exceed α."


def marks(log: Sequence[Entry], plans: Sequence[Plan]) -> tuple[Notice, ...]:
    steps = (entry for entry in log if entry.unguarded)
    return (
        *(plan_mark(plan) for plan in plans if plan.unguarded),
        *(entry_mark(entry, len(course_of(log[: entry.number]).recordings)) for entry in steps),
    )


def plan_mark(plan: Plan) -> Notice:
    cause = (
        f"amendment {plan.number - 1} changed" if plan.number > 1 else "the plan was locked with changes to"
    )
    return _mark(f"{cause} the {', '.join(plan.unguarded)}", plan.after_looks)


def entry_mark(entry: Entry, after_looks: int) -> Notice:
    if entry.action == "overruled":
        return _mark(f"the trial went on past the {entry.unguarded[0]}", after_looks)
    # A look that is recorded with a change is the first that it touches.
    earlier = after_looks - (entry.action == "recorded")
    return _mark(f"a change was made to the {', '.join(entry.unguarded)}", earlier)


def standing_notices(
    course: Course, looks: Sequence[RecordedLook], withdrawn: Sequence[RecordedLook]
) -> Iterator[Notice]:
    if stop := course.stop:
        yield Notice(STOPPED, f"The committee stopped the trial {_occasion(stop)} {STOP_COSTS}", True)
    for number, entry in course.overruled.items():
        look = looks[number - 1].result
        start = f"The committee went on past the {look.decision} bound of look {number}"
        yield Notice("boundary-overruled", f"{start} {_occasion(entry)} {overruling_costs(look)}", True)
    for old, entry in zip(withdrawn, course.withdrawals, strict=True):
        message = (
            f"An earlier recording of look {old.number} was withdrawn {_occasion(entry)} {WITHDRAWAL_COSTS}"
        )
        yield Notice("look-withdrawn", message, prominent=True)


def _occasion(entry: Entry) -> str:
    return f"on {entry.time[:10]} (reason: {entry.reason.rstrip('.')})."


def _mark(cause: str, after_looks: int) -> Notice:
    earlier = " Looks recorded before it stand." if after_looks else ""
    message = (
        f"Type I error not guaranteed from look {after_looks + 1} on: after unblinded results had been seen, "
        f"{cause}.{earlier}"
    )
    return Notice(MARK, message, prominent=True)
