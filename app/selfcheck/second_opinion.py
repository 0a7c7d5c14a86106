"""That lifelines works here, since `verify` and the closed report rely on its second opinion."""

from collections.abc import Iterator

import core
import resources
from app.selfcheck.cases import cases_of
from app.selfcheck.check import Check, Section, holds
from core.data.load import load_look
from core.diagnostics.second_opinion import Opinion, Ties, second_opinion
from core.study.methods import METHOD_NAMES, PLAIN_COX


def check_second_opinion() -> Iterator[Section]:
    case = next(case for case in cases_of("estimators") if case.title == METHOD_NAMES[PLAIN_COX])
    efron, breslow = _opinions("efron"), _opinions("breslow")
    found = (efron[0].second_estimate, efron[0].second_se)
    checks = (
        *(
            Check(one.name, one.value, value, one.tolerance)
            for one, value in zip(case.answers, found, strict=True)
        ),
        holds("It agrees with this program, with Efron's ties", all(one.agrees for one in efron)),
        holds("It agrees with this program, with Breslow's ties", all(one.agrees for one in breslow)),
    )
    yield Section(
        "The second opinion of lifelines", "lifelines, as it ran when the answers were stored", checks
    )


def _opinions(ties: Ties) -> tuple[Opinion, ...]:
    study = core.load_study(resources.EXAMPLE, [f"analysis.method={PLAIN_COX}", f"analysis.ties={ties}"])
    return second_opinion(load_look(study).cohort, core.fit_study(study).populations, ties)
