"""All that the tab shows of one look, put together on a worker."""

from contextlib import suppress
from dataclasses import dataclass, replace

from core.data.cohort import Cohort
from core.problems import InputError, Notice, Progress
from core.record.project_results import View
from core.report.blocks import Block, Callout
from core.report.forecast.outlook import Goal
from core.report.interim import sections
from core.report.interim.stages import (
    answer,
    as_of,
    circumstances,
    evidence_at,
    goals_ahead,
    other_notices,
    pinned_notices,
    stage_names,
)
from core.report.interim.trust import concerns, trust_blocks
from core.words import counted
from core.workflow.results import Analysis


@dataclass(frozen=True, eq=False)
class LookView:
    record: View  # the project, and the study on screen
    analysis: Analysis  # as it stood at this look
    number: int
    stages: dict[int, str]  # all of them, later ones too
    circumstances: str
    answer: Callout
    pinned: tuple[Notice, ...]
    pages: dict[str, list[Block]]
    concerns: int
    goals: list[Goal]  # the looks whose dates can be forecast

    @property
    def offered(self) -> set[str]:
        """The pages that apply, with those that are worked out only once they are opened."""
        slow = {"forecast": bool(self.goals), "split": sections.has_split(self.analysis)}
        return {name for name, applies in (self.pages | slow).items() if applies}

    def banner(self, unfinished: bool) -> Callout:
        """An earlier look's decision must not be read as where the trial stands, as when the next is `unfinished`."""
        answer = replace(self.answer, text=self.answer.text + self._pointer)
        if self.number == len(self.stages) and not unfinished:
            return answer
        return replace(
            answer, headline=f"At look {len(self.analysis.looks)}: {answer.headline}", tone="quiet"
        )

    def not_analysed(self, why: str) -> Notice:
        """Of the look that follows the last stage."""
        title = f"Look {len(self.stages) + 1}"
        lead = "Not analysed" if why.startswith(title) else f"{title} is not analysed"
        return Notice("look-not-analysed", f"{lead}. {why}", prominent=True)

    @property
    def _pointer(self) -> str:
        """Why a headline of efficacy is not green, where no warning beside it says so."""
        warnings = sum(isinstance(block, Notice) and block.prominent for block in self.pages["decision"])
        if (
            self.pinned
            or not warnings
            or self.analysis.undecided
            or self.analysis.looks[-1].decision != "efficacy"
        ):
            return ""
        return f" The Decision page has {counted(warnings, 'warning')}."

    def split(self, progress: Progress) -> list[Block]:
        return sections.split_blocks(self.record.study, self.analysis, progress)


def view_of(record: View, whole: Analysis, wanted: int | None, progress: Progress) -> LookView:
    """Of the stage `wanted`, or of the latest."""
    stages = stage_names(whole)
    number = wanted if wanted in stages else len(stages)
    analysis = as_of(record, whole, number, progress)
    notices = other_notices(analysis)
    final, power = sections.inference_blocks(analysis), sections.power_blocks(analysis)
    pages: dict[str, list[Block]] = {
        "decision": [
            *(notice for notice in notices if notice.prominent),
            *power[:1],
            *final[:1],
            *sections.decision_blocks(analysis, side_by_side=True),
            *(notice for notice in notices if not notice.prominent),
        ],
        "selection": sections.selection_blocks(record.study, analysis),
        "final": final,
        "overrun": sections.overrun_blocks(analysis),
        "power": power,
        "methods": sections.methods_blocks(analysis),
        "survival": sections.survival_blocks(analysis),
        "trust": trust_blocks(analysis),
    }
    facts = " · ".join(circumstances(record.study, analysis).values())
    return LookView(
        record,
        analysis,
        number,
        stages,
        facts,
        answer(analysis),
        pinned_notices(analysis),
        pages,
        concerns(analysis),
        goals_ahead(analysis),
    )


def newest_data(view: LookView, progress: Progress) -> tuple[int, Cohort]:
    """With their look's number. A look that has too few events to be taken still has the best data."""
    number, data = view.number, evidence_at(view.analysis).data
    if (
        number == len(view.stages) < len(view.record.study.looks)
        and not view.record.study.looks[number].summary
    ):
        with suppress(InputError):
            number, data = number + 1, view.record.load(number, False, progress)
    assert data is not None
    return number, data.cohort
