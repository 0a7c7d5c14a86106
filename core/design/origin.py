"""Which of a design's values the user gave, which are defaults, and which were derived."""

from core.study.kinds import KINDS
from core.study.model import DesignInputs

_SETTABLE = (
    "alpha",
    "power",
    "selection_probability",
    "futility",
    "alpha_spending",
    "beta_spending",
    "timing",
    "allocation_ratio",
)


def origin_of(inputs: DesignInputs) -> dict[str, str]:
    fixed, calibrates = len(inputs.events or ()), KINDS[inputs.kind].calibrates
    origin = {key: "given" if inputs.was_given(key) else "default" for key in _SETTABLE}
    origin |= {key: "given" if getattr(inputs, key) else "default" for key in ("alpha_shares", "keep_if")}
    m = "given" if inputs.events_per_information is not None else "implied" if calibrates else "default"
    if inputs.threshold is not None or (fixed and m != "implied"):
        origin["selection_probability"] = "derived"
    return origin | {
        "prevalence": "given",
        "effect": "given",
        "threshold": "derived" if inputs.threshold is None else "given",
        "events_per_information": m,
        "first_events": "given" if fixed else "derived",
        "last_events": "given" if fixed == 2 else "derived",
        "power": "derived" if fixed == 2 else origin["power"],
    }
