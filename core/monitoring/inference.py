"""What follows from the looks so far, in any kind of design; see "Inference" in docs/methods.md."""

from collections.abc import Sequence

from core.design.design import Design
from core.monitoring.kinds import MONITORS
from core.monitoring.look import ConditionalPower, Inference, LookResult


def conditional_power(design: Design, looks: Sequence[LookResult]) -> ConditionalPower | None:
    """The chance of a later rejection; None after an irregular look, or once the planned events are in."""
    now = looks[-1]
    if not now.may_go_on or now.irregular or now.z is None:
        return None
    return MONITORS[design.kind].conditional_power(design, looks, now.z)


def infer(design: Design, looks: Sequence[LookResult], horizon: float) -> Inference | None:
    """The inference for a trial that has stopped with a selection. No RMST difference exceeds `horizon`."""
    stop = looks[-1]
    if stop.decision == "continue" or stop.z is None:
        return None
    return MONITORS[design.kind].infer(design, looks, stop.z, horizon)
