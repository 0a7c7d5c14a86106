"""A run's single trials as the rows of a table, written only when they come into sight."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from core.design.ledger import DECISIONS, EFFICACY, FUTILITY, NO_DECISION
from core.report.numbers import MISSING, fixed, ratio
from core.report.sentences import effect_label, population_label
from core.simulation.results import Run, Z
from core.study.methods import TRAITS, Method, is_ratio
from core.study.populations import population_name


class TrialRows(Sequence[tuple[str, ...]]):
    """The trials of one method that are of a `kind` in `trials.KINDS`."""

    def __init__(self, run: Run, method: Method, kind: str) -> None:
        self._trials, self._subgroups = run.trials[method], run.simulation.designs[method].subgroups
        self._in_years = not is_ratio(method)
        self.numbers = 1 + np.flatnonzero(_is_of_kind(self._trials.outcome, kind))
        estimate = "Hazard ratio, roughly" if TRAITS[method].score_test else effect_label(method)
        self.header = ("Trial", "Selected", "Decision", "At look", "Z", estimate, "Patients", "Years", "Note")

    def __len__(self) -> int:
        return len(self.numbers)

    def __getitem__(self, index: Any) -> Any:
        number = int(self.numbers[index])
        outcome = self._trials.outcome[number - 1]
        mask, benefit = int(outcome["selected"]), float(outcome["naive"])
        notes = {"false rejection": "false_rejection", "failed fit": "failed", "events ran out": "ran_out"}
        return (
            str(number),
            population_label(population_name(self._subgroups, mask)) if mask >= 0 else MISSING,
            DECISIONS[outcome["decision"]].capitalize(),
            str(outcome["looks"]),
            fixed(float(self._trials.path[number - 1, outcome["looks"] - 1, Z])),
            fixed(benefit, 3) if self._in_years or np.isnan(benefit) else ratio(-benefit),
            str(outcome["patients"]),
            fixed(float(outcome["years"])),
            ", ".join(note for note, field in notes.items() if outcome[field]).capitalize(),
        )


def _is_of_kind(outcome: Any, kind: str) -> Any:
    if kind == "all":
        return np.ones(len(outcome), dtype=bool)
    decisions = {"efficacy": EFFICACY, "futility": FUTILITY, "no_decision": NO_DECISION}
    return outcome["decision"] == decisions[kind] if kind in decisions else outcome[kind]
