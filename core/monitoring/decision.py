"""From the subgroups' estimates at a look to its result, in any kind of design."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from core.design.design import Design
from core.estimation.estimate import Estimate
from core.monitoring.kinds import MONITORS
from core.monitoring.look import Guidance, LookResult
from core.monitoring.schedule import schedule_notices


def decide(
    design: Design,
    earlier: Sequence[LookResult],
    estimates: Mapping[str, Estimate],
    final: bool = False,
    selected: str | None = None,
    guidance: Guidance | None = None,
) -> LookResult:
    """The look that follows `earlier`, from an estimate for each subgroup still followed.

    `selected` holds the selection fixed when a first look is repeated with over-running data.
    Raises NoDecision if the population that is selected has no Z.
    """
    selected = earlier[0].selected if earlier else selected
    look = MONITORS[design.kind].decide(design, earlier, estimates, final, selected, guidance or Guidance())
    return replace(look, notices=(*schedule_notices(design, look), *look.notices))
