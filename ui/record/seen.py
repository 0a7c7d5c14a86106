"""Tells the log what the window has shown."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from core.data.account import LookData
from core.problems import Progress
from core.record.changes import plan_changes
from core.record.shown_entries import analysis_seen, data_seen, plan_explored
from core.study.model import Look
from core.workflow.results import LookError

if TYPE_CHECKING:
    from ui.document import Document


class Seen(QObject):
    _loaded = Signal(int, object, object)  # from a worker

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document, self._openings = document, 0
        self._loaded.connect(self._data)
        document.opening.connect(self._count_opening)
        document.design.computed.connect(self._design)
        document.analysis.computed.connect(self._analysis)
        document.analysis.worker.refused.connect(self._partial_analysis)

    def loader(self, look: Look | None, with_samples: bool) -> Callable[[Progress], LookData]:
        """Work that gives the data of one of the study's looks, or with None all of them, to be shown."""
        project, study, opening = self._document.record.base, self._document.study, self._openings
        # Two looks can be equal, and yet one of them be recorded with other data.
        index = next((i for i, one in enumerate(study.looks) if one is look), None)
        if look is not None and index is None:
            index = study.looks.index(look)
        recorded = index is not None and index < len(project.looks) and not project.look_departures(study)

        def load(progress: Progress) -> LookData:
            from core.record.project_results import View

            data = View(project, study).load(index, with_samples, progress)
            if not recorded:
                progress(1.0, "Data loaded")  # Raises if nobody waits for them any more.
                self._loaded.emit(opening, study, data)
            return data

        return load

    def _count_opening(self) -> None:
        self._openings += 1

    def _data(self, opening: int, study: Any, data: LookData) -> None:
        if opening == self._openings:
            self._document.log(data_seen(self._document.project, study, data))

    def _design(self) -> None:
        project = self._document.project
        changes = plan_changes(project.plan.study, self._document.study) if project.plan else []
        self._document.record.log_once_settled("design", plan_explored(project, changes))

    def _analysis(self, analysis: Any) -> None:
        project, study = self._document.project, self._document.study
        entry = analysis_seen(project, study, project.departures(study), analysis)
        self._document.record.log_once_settled("analysis", entry)

    def _partial_analysis(self, error: Exception) -> None:
        if isinstance(error, LookError):
            self._analysis(error.partial)
