"""Tells the log what the window has shown."""

from collections.abc import Callable

from PySide6.QtCore import QObject, Signal

from core.data.account import LookData
from core.design.design import Design
from core.problems import Progress
from core.record.changes import plan_changes
from core.record.shown_entries import analysis_seen, data_seen, plan_explored
from core.study.model import Look, Study
from core.workflow.results import Analysis, LookError
from ui.editor import Editor
from ui.live import Live
from ui.project.open_project import Keeper


class Seen(QObject):
    _loaded = Signal(int, object, object)  # from a worker

    def __init__(
        self, editor: Editor, record: Keeper, design: Live[Design], analysis: Live[Analysis]
    ) -> None:
        super().__init__(editor)
        self._editor, self._record, self._openings = editor, record, 0
        self._loaded.connect(self._data)
        editor.opening.connect(self._count_opening)
        design.computed.connect(self._design)
        analysis.computed.connect(self._analysis)
        analysis.worker.refused.connect(self._partial_analysis)

    def loader(self, look: Look | None, with_samples: bool) -> Callable[[Progress], LookData]:
        """Work that gives the data of one of the study's looks, or with None all of them, to be shown."""
        project, study, opening = self._record.base, self._editor.study, self._openings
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

    def _data(self, opening: int, study: Study, data: LookData) -> None:
        if opening == self._openings:
            self._record.log(data_seen(self._record.project, study, data))

    def _design(self) -> None:
        project = self._record.project
        changes = plan_changes(project.plan.study, self._editor.study) if project.plan else []
        self._record.log_once_settled("design", plan_explored(project, changes))

    def _analysis(self, analysis: Analysis) -> None:
        project, study = self._record.project, self._editor.study
        entry = analysis_seen(project, study, project.departures(study), analysis)
        self._record.log_once_settled("analysis", entry)

    def _partial_analysis(self, error: Exception) -> None:
        if isinstance(error, LookError):
            self._analysis(error.partial)
