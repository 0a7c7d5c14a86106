"""The open study with its project, and the results that several tabs share."""

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from core.data.account import LookData
from core.design.design import Design
from core.paths import full_path
from core.problems import InputError, Progress
from core.record.analysed import is_mapped, is_settled
from core.record.archive import is_project
from core.record.log import Entry
from core.record.overrides import overridden
from core.record.project import Pin, Project
from core.record.store import Saved, open_project
from core.study.file import load_study, save_study
from core.study.keys import with_paths
from core.study.model import DesignInputs, Look, Study
from core.study.plan import depends_on_scenario
from core.workflow.results import Analysis
from ui.editor import Editor
from ui.finished import Finished
from ui.live import Live
from ui.project.open_project import Change, Keeper
from ui.project.results import finished_simulations
from ui.project.seen import Seen
from ui.project.temporary_files import copy_data, file_names
from ui.widgets.waiting import wait_for

NEW_STUDY = Study(design=DesignInputs(prevalence=(0.6, 0.4), hazard_ratio=0.6, events_per_information=5.3))


class Document(Editor):
    simulation_changed = Signal()
    pins_changed = Signal()
    record_changed = Signal()  # the log, the plan in force or the recorded looks
    files_changed = Signal()  # a data file of the study has changed on the disk

    # Requests that the window carries out.
    tab_requested = Signal(str)  # "design", "data", "interim" or "simulation"
    open_requested = Signal(object, str)  # a Study to open as an unsaved copy, and the tab to show
    rehearsal_requested = Signal(object)  # a simulated trial to open in a window of its own
    status = Signal(str)  # a passing message for the status bar

    files_dropped = Signal(list)  # of Path, for the Data tab

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(NEW_STUDY, parent)
        self.path: Path | None = None
        self.simulation: Finished | None = None
        self._saved = self.study
        self._borrowed: set[str] = set()
        self.pins: tuple[Pin, ...] = ()
        self._saved_results = self._results()
        self._shown: tuple[int, Look] | None = None  # the hidden look that the user has asked to see
        self.record = Keeper(self, self._results)
        self.record.changed.connect(self.record_changed)
        # Set by a window that has files. Without them, as in a rehearsal, the record stays in memory.
        self.save_as_project: Callable[[], bool] | None = None
        self.design: Live[Design] = Live(self, self._design, _design_inputs, delay_ms=60)
        self.analysis: Live[Analysis] = Live(self, self._analyse, _analysis_inputs, delay_ms=250)
        self._seen = Seen(self, self.record, self.design, self.analysis)
        self.opened.connect(self.record.changed)
        self.record_changed.connect(self.state_changed)
        self._missing: set[str] = set()
        self._watcher = QFileSystemWatcher(self)
        # A program that writes a file does so in several steps.
        self._settled = QTimer(self, singleShot=True, interval=300)
        self._watcher.fileChanged.connect(lambda _: self._settled.start())
        self._watcher.directoryChanged.connect(self._look_for_missing)
        self._settled.timeout.connect(self.files_changed)
        self.files_changed.connect(self.analysis.invalidate)
        self.files_changed.connect(self._watch_files)
        self.changed.connect(self._watch_files)

    @property
    def modified(self) -> bool:
        return (
            self.study != self._saved or self._results() != self._saved_results or bool(self.record.problem)
        )

    @property
    def has_results(self) -> bool:
        """Whether there are pinned designs or simulations, which only a project can keep."""
        return bool(self.pins or self.simulation)

    @property
    def hidden_look(self) -> int | None:
        """The number of the first look of a locked trial whose result nobody has asked to see."""
        return self._hidden_in(self.study)

    def show_look(self) -> None:
        if number := self.hidden_look:
            self._shown = number, (self.study.looks or (Look(),))[number - 1]
            self.analysis.invalidate()
            self.record.changed.emit()

    def set_pins(self, pins: Sequence[Pin]) -> None:
        self.pins = tuple(pins)
        self.pins_changed.emit()
        self.state_changed.emit()

    @property
    def project(self) -> Project:
        """With the study on screen. A study that is no project yet has one too, with no plan."""
        return self.record.project

    def log(self, entry: Entry | None) -> None:
        self.record.log(entry)

    def set_simulation(self, results: Finished | None) -> None:
        self.simulation = results
        self.simulation_changed.emit()
        self.state_changed.emit()

    def look_loader(
        self, look: Look | None = None, with_samples: bool = True
    ) -> Callable[[Progress], LookData]:
        """Work for a Worker: a look's data, from the project where it holds them. Showing them unblinds."""
        return self._seen.loader(look, with_samples)

    def new(self, study: Study = NEW_STUDY) -> None:
        self._take(study, None)

    def open(self, path: Path, overrides: Sequence[str] = ()) -> None:
        if is_project(path):
            saved = wait_for(f"Opening {path.name}", lambda _: open_project(path), numerical=False)
            study = saved.project.draft or saved.project.study
            self._take(overridden(study, overrides, saved.path.parent), saved.path, study, project=saved)
        else:
            study = load_study(path)
            self._take(load_study(path, overrides) if overrides else study, full_path(path), study)

    def open_copy(self, study: Study) -> None:
        """Open a study that has no file of its own. Saving it copies its data files beside it."""
        self._take(study, None, borrowed=file_names(study))

    def save(self, path: Path) -> None:
        """As a project or as a study file, by the file's content or its ending."""
        path = full_path(path)
        if self.project.plan and not is_project(path):
            raise InputError(
                "A study file cannot hold a locked plan. Save a project, or use File ▸ Export study."
            )
        copies = copy_data(sorted(self._borrowed.intersection(file_names(self.study))), path)
        self._borrowed.clear()
        self.edit(with_paths(self.study, lambda name: copies.get(name, name)))
        if copies:
            self.forget_history()
        results = self._results()  # A run may end while the file is being written.
        if is_project(path):
            own = self.record.saved is not None and self.record.saved.path == path
            self.record.save(f"Saving {path.name}", new_path=None if own else path)
        else:
            save_study(self.study, path)
            self.record.leave_file()
        self.path, self._saved, self._saved_results = path, self.study, results
        self.record.changed.emit()

    def change_record(self, title: str, change: Change) -> None:
        """A step of the record, such as a lock. It is saved at once, with the rest of the work."""
        results = self._results()
        self.record.save(title, change)
        study = self.record.base.draft or self.record.base.study
        if self.record.saved:
            self._saved, self._saved_results = study, results
        self.edit(study)
        self.forget_history()
        self.design.invalidate()
        self.analysis.invalidate()
        self.record.changed.emit()

    def _design(self, study: Study, progress: Progress) -> Design:
        from core.record.project_results import View

        return View(self.record.logged, study).design(progress)

    def _analyse(self, study: Study, progress: Progress) -> Analysis:
        from core.record.project_results import View

        number = self._hidden_in(study)
        return View(self.record.logged, study, hidden_from=number and number - 1).analyse(progress)

    def _hidden_in(self, study: Study) -> int | None:
        """Its cutoff and "final" are then settled from its events alone. A rehearsal has nothing to protect."""
        project = self.record.logged
        if project.plan is None or self.save_as_project is None:
            return None
        for number, look in enumerate(study.looks or (Look(),), 1):
            known = number <= len(project.looks) or look.overrun or is_settled(project.fixed, number)
            if not known and (number, look) != self._shown:
                return number if look.summary or is_mapped(study.patients) else None
        return None

    def _results(self) -> tuple[Finished | None, tuple[Pin, ...]]:
        return self.simulation, self.pins

    def _watch_files(self) -> None:
        """And the folder of a file that is missing, since the file may come back with other content."""
        names = {*file_names(self.study)}
        self._missing = {name for name in names if not Path(name).is_file()}
        folders = {str(Path(name).parent) for name in self._missing if Path(name).parent.is_dir()}
        wanted, watched = (
            (names - self._missing) | folders,
            {*self._watcher.files(), *self._watcher.directories()},
        )
        if gone := sorted(watched - wanted):
            self._watcher.removePaths(gone)
        if new := sorted(wanted - watched):
            self._watcher.addPaths(new)

    def _look_for_missing(self) -> None:
        if any(Path(name).is_file() for name in self._missing):
            self._settled.start()

    def _take(
        self,
        study: Study,
        path: Path | None,
        saved: Study | None = None,
        borrowed: Sequence[str] = (),
        project: Saved | None = None,
    ) -> None:
        self.record.take(project)
        self.study, self.path, self._saved = study, path, saved or study
        self._borrowed = {*borrowed}
        self.simulation, self.pins = finished_simulations(self.record.base.simulations), self.record.base.pins
        self._saved_results, self._shown = self._results(), None
        self.opening.emit()
        self.opened.emit()
        self.changed.emit()
        self.simulation_changed.emit()
        self.pins_changed.emit()
        self.state_changed.emit()


def _design_inputs(study: Study) -> tuple[object, ...]:
    return study.design, study.analysis, study.scenario if depends_on_scenario(study) else None


def _analysis_inputs(study: Study) -> tuple[object, ...]:
    return *_design_inputs(study), study.patients, study.samples, study.looks
