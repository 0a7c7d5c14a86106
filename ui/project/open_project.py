"""The project behind a document. Its record is written to its file at once, and never waits for Save."""

import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from core.problems import Cancelled, InputError, Notice, Progress
from core.record.log import Entry
from core.record.project import Pin, Project, new_project
from core.record.store import Saved, change_project, save_project
from core.study.model import Study
from ui.editor import Editor
from ui.finished import Finished
from ui.project.results import stored_simulations
from ui.project.reverting import carried_back
from ui.widgets.waiting import wait_for
from ui.workers import Worker

Change = Callable[[Project, Progress], Project]

# A result that the next keystroke replaces sooner than this is not logged.
SETTLE_MS = 2000


class _Shelf:
    """A project, in its file if it has one. One thread changes it at a time."""

    def __init__(self, saved: Saved | None) -> None:
        self.saved, self.project = saved, saved.project if saved else Project(Study())
        self._changing = threading.Lock()

    def change(self, change: Callable[[Project], Project], new_path: Path | None = None) -> None:
        with self._changing:
            if new_path:
                self.saved = save_project(change(self.project), new_path)
            elif self.saved:
                self.saved = change_project(self.saved, change)
            self.project = self.saved.project if self.saved else change(self.project)


class Keeper(QObject):
    changed = Signal()  # the log, the plan in force or the recorded looks

    def __init__(
        self, editor: Editor, results: Callable[[], tuple[Finished | None, tuple[Pin, ...]]]
    ) -> None:
        super().__init__(editor)
        self.problem = ""  # why the log could not be written
        self.unwritten: list[Entry] = []
        self.missing_copies: list[Notice] = []  # of the last save
        self._editor, self._results, self._shelf = editor, results, _Shelf(None)
        self._logged: tuple[Project, tuple[Entry, ...], Project] = self.base, (), self.base
        self._unexplored = editor.study  # the last study on screen that agreed with the record
        editor.changed.connect(self._note_unexplored)
        self.changed.connect(self._note_unexplored)
        self._unsettled: dict[str, Entry] = {}
        self._settle_timer = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settle_timer.timeout.connect(self.settle)
        self._writer = Worker(self)
        self._writer.succeeded.connect(self._written)
        self._writer.refused.connect(self._not_written)

    @property
    def saved(self) -> Saved | None:
        return self._shelf.saved

    @property
    def base(self) -> Project:
        """As last saved. A worker may read it."""
        return self._shelf.project

    @property
    def project(self) -> Project:
        """With the work on screen."""
        return self._with_work(())(self.logged)

    @property
    def logged(self) -> Project:
        """As last saved, with the entries that are still to be written. A worker may read it."""
        # It is asked for at every keystroke, and a study file's entries stay unwritten for a whole sitting.
        base, entries = self.base, tuple(self.unwritten)
        known = self._logged
        if known[0] is not base or known[1] != entries:
            known = self._logged = base, entries, _with_entries(base, entries)
        return known[2]

    def take(self, saved: Saved | None) -> None:
        self._writer.discard()
        self._shelf, self.unwritten, self._unsettled, self.problem = _Shelf(saved), [], {}, ""
        self._unexplored = self.base.study

    def leave_file(self) -> None:
        """The study goes on in a study file, which has no log. What has been seen is still known."""
        seen = [entry for entry in self.project.log if entry.subject]
        self.take(None)
        self.unwritten = seen

    def log(self, entry: Entry | None) -> None:
        if entry and all(old.subject != entry.subject for old in (*self.base.log, *self.unwritten)):
            self.unwritten.append(entry)
            if self.saved:
                shelf, entries = self._shelf, tuple(self.unwritten)
                self._writer.start(lambda _: shelf.change(lambda project: _with_entries(project, entries)))
            self.changed.emit()

    def log_once_settled(self, kind: str, entry: Entry | None) -> None:
        """In place of the last entry of its kind, if that has only just been shown."""
        if entry and (entry.fixes or (entry.unblinded and self.logged.first_unblinding is None)):
            self.log(entry)
        elif entry:
            self._unsettled[kind] = entry
            self._settle_timer.start()

    def settle(self) -> None:
        entries, self._unsettled = self._unsettled.values(), {}
        for entry in entries:
            self.log(entry)

    def finish_log(self) -> None:
        """Before the project is closed, so that discarding the work does not discard what was seen."""
        self.settle()
        if self.saved and self.unwritten:
            shelf, entries = self._shelf, tuple(self.unwritten)
            self._writer.discard()
            try:
                with suppress(Cancelled):
                    wait_for(
                        "Saving the log", lambda _: shelf.change(lambda p: _with_entries(p, entries)), False
                    )
            except InputError as error:
                self._not_written(error)
            else:
                self._written()

    def save(self, title: str, change: Change | None = None, new_path: Path | None = None) -> None:
        """Save the work on screen, after a change to the record. If it raises, nothing has changed."""
        self.settle()
        shelf, with_work, first = (
            self._shelf,
            self._with_work(tuple(self.unwritten)),
            self.saved is None and new_path is not None,
        )

        def work(progress: Progress) -> list[Notice]:
            from core.record.sources import missing_copies, with_copies

            def changed(project: Project) -> Project:
                project = with_work(project)
                if first:
                    project = replace(project, log=new_project(project.study, project.log).log)
                return with_copies(change(project, progress) if change else project, progress)

            shelf.change(changed, new_path)
            return missing_copies(shelf.project)

        self.missing_copies = wait_for(title, work)
        self._written()

    def _note_unexplored(self) -> None:
        if not self.logged.departures(self._editor.study):
            self._unexplored = self._editor.study

    def _with_work(self, entries: Sequence[Entry]) -> Callable[[Project], Project]:
        study, unexplored, (finished, pins) = self._editor.study, self._unexplored, self._results()
        simulations, of_record = stored_simulations(finished), carried_back(study, unexplored)

        def with_work(project: Project) -> Project:
            project = replace(_with_entries(project, entries), simulations=simulations, pins=pins)
            if not project.departures(study):
                return replace(project, study=study, draft=None)
            # A mapping may have been fixed before it was ever saved, so the screen knows it better than the file.
            return replace(project, study=project.with_study(unexplored).reverted(of_record), draft=study)

        return with_work

    def _written(self) -> None:
        logged = {entry.subject for entry in self.base.log}
        self.unwritten, self.problem = [entry for entry in self.unwritten if entry.subject not in logged], ""
        self.changed.emit()

    def _not_written(self, error: InputError) -> None:
        self.problem = f"The log was not saved. {error.message}"
        self.changed.emit()


def _with_entries(project: Project, entries: Sequence[Entry]) -> Project:
    for entry in entries:
        project = project.with_entry(entry)
    return project
