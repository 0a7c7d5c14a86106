"""Each kind of design behind one interface: a look's decision, and the inference after it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.guided.decision import decide_guided
from core.monitoring.guided.inference import guided_inference, guided_power
from core.monitoring.look import ConditionalPower, Guidance, Inference, LookResult
from core.monitoring.threshold.decision import decide_by_threshold
from core.monitoring.threshold.inference import threshold_inference, threshold_power
from core.study.methods import Kind

Looks = Sequence[LookResult]


@dataclass(frozen=True)
class Monitor:
    # From the earlier looks, the estimates, whether the look is final, any fixed selection, and the guidance.
    decide: Callable[[Design, Looks, Mapping[str, Estimate], bool, str | None, Guidance], LookResult]
    conditional_power: Callable[[Design, Looks, float], ConditionalPower | None]  # given the latest Z
    infer: Callable[[Design, Looks, float, float], Inference]  # given the last Z, and the horizon


MONITORS: dict[Kind, Monitor] = {
    "threshold": Monitor(decide_by_threshold, threshold_power, threshold_inference),
    "guided": Monitor(decide_guided, guided_power, guided_inference),
}
