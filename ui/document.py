"""The open study, and the results that several tabs share."""

import shutil
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from core.files import replacing
from core.problems import InputError, Progress
from core.study.file import load_study, save_study
from core.study.keys import with_paths
from core.study.model import DesignInputs, Look, Study
from ui.editing import Key, value_at, with_value
from ui.live import Live

NEW_STUDY = Study(design=DesignInputs(prevalence=(0.6, 0.4), hazard_ratio=0.6, events_per_information=5.3))


class Document(QObject):
    opening = Signal()  # another study has replaced the last; drop what belonged to that
    opened = Signal()  # follows `opening`; show the new study
    edited = Signal()
    changed = Signal()  # follows both `opened` and `edited`
    state_changed = Signal()  # the path, or whether there is unsaved work
    readability_changed = Signal()
    simulation_changed = Signal()
    files_changed = Signal()  # a data file of the study has changed on the disk

    # Requests that the window carries out.
    tab_requested = Signal(str)  # "design", "data", "interim" or "simulation"
    open_requested = Signal(object, str)  # a Study to open as an unsaved copy, and the tab to show
    status = Signal(str)  # a passing message for the status bar

    files_dropped = Signal(list)  # of Path, for the Data tab

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.study = NEW_STUDY
        self.path: Path | None = None
        self.unreadable: dict[object, str] = {}  # the label of each field whose text is no value
        self.simulation: Any = None
        self._saved = self.study
        self._borrowed: set[str] = set()
        self.design: Live[Any] = Live(self, _design, _design_inputs, delay_ms=60)
        self.analysis: Live[Any] = Live(self, _analyse, _analysis_inputs, delay_ms=250)
        self._watcher = QFileSystemWatcher(self)
        # A program that writes a file does so in several steps.
        self._settled = QTimer(self, singleShot=True, interval=300)
        self._watcher.fileChanged.connect(lambda _: self._settled.start())
        self._settled.timeout.connect(self.files_changed)
        self.files_changed.connect(self.analysis.invalidate)
        self.files_changed.connect(self._watch_files)
        self.changed.connect(self._watch_files)

    @property
    def modified(self) -> bool:
        return self.study != self._saved

    def value(self, key: Key) -> Any:
        return value_at(self.study, key)

    def set(self, key: Key, value: Any) -> None:
        self.update({key: value})

    def update(self, values: Mapping[Any, Any]) -> None:
        """Set several keys as one edit."""
        study = self.study
        for key, value in values.items():
            study = with_value(study, key, value)
        self.edit(study)

    def edit(self, study: Study) -> None:
        if study != self.study:
            self.study = study
            self.edited.emit()
            self.changed.emit()
            self.state_changed.emit()

    def set_unreadable(self, field: object, label: str | None) -> None:
        if self.unreadable.get(field) == label:
            return
        if label is None:
            del self.unreadable[field]
        else:
            self.unreadable[field] = label
        self.readability_changed.emit()

    def set_simulation(self, results: Any) -> None:
        self.simulation = results
        self.simulation_changed.emit()

    def look_loader(self, look: Look | None = None, with_samples: bool = True) -> Callable[[Progress], Any]:
        """Work for a Worker: `load_look` on the study as it is now."""
        study = self.study

        def load(progress: Progress) -> Any:
            from core.data.load import load_look

            return load_look(study, look, with_samples=with_samples, progress=progress)

        return load

    def new(self) -> None:
        self._take(NEW_STUDY, None)

    def open(self, path: Path, overrides: Sequence[str] = ()) -> None:
        saved = load_study(path)
        self._take(load_study(path, overrides) if overrides else saved, path.resolve(), saved)

    def open_copy(self, study: Study) -> None:
        """Open a study that has no file of its own. Saving it copies its data files beside it."""
        self._take(study, None, borrowed=_file_names(study))

    def save(self, path: Path) -> None:
        path = path.resolve()
        copies = _copy_data(sorted(self._borrowed.intersection(_file_names(self.study))), path)
        study = with_paths(self.study, lambda name: copies.get(name, name))
        save_study(study, path)
        self.path, self._saved = path, study
        self._borrowed.clear()
        self.edit(study)
        self.state_changed.emit()

    def _watch_files(self) -> None:
        wanted, watched = {*_file_names(self.study)}, {*self._watcher.files()}
        if gone := sorted(watched - wanted):
            self._watcher.removePaths(gone)
        if new := [name for name in wanted - watched if Path(name).is_file()]:
            self._watcher.addPaths(new)

    def _take(
        self, study: Study, path: Path | None, saved: Study | None = None, borrowed: Sequence[str] = ()
    ) -> None:
        self.study, self.path, self._saved = study, path, saved or study
        self._borrowed = {*borrowed}
        self.simulation = None
        self.opening.emit()
        self.opened.emit()
        self.changed.emit()
        self.simulation_changed.emit()
        self.state_changed.emit()


def _design(study: Study, progress: Progress) -> Any:
    from core.workflow.design import design_study

    return design_study(study, progress)


def _analyse(study: Study, progress: Progress) -> Any:
    from core.workflow.analyse import analyse_study

    return analyse_study(study, progress=progress)


def _design_inputs(study: Study) -> tuple[Any, ...]:
    design = study.design
    calibrated = design.events is None and design.events_per_information is None
    implied = study.analysis.method == "rmst" and design.rmst_difference is None
    return design, study.analysis, study.scenario if calibrated or implied else None


def _analysis_inputs(study: Study) -> tuple[Any, ...]:
    return *_design_inputs(study), study.patients, study.samples, study.looks


def _file_names(study: Study) -> list[str]:
    names: list[str] = []

    def note(name: str) -> str:
        names.append(name)
        return name

    with_paths(study, note)
    return names


def _copy_data(names: Sequence[str], study_file: Path) -> dict[str, str]:
    """Copy files into a new folder beside the study, so that nothing already there is overwritten."""
    folder, number = study_file.with_name(f"{study_file.stem}-data"), 1
    while folder.exists():
        number += 1
        folder = study_file.with_name(f"{study_file.stem}-data-{number}")
    copies: dict[str, str] = {}
    for name in names:
        target = folder / Path(name).name
        if target.exists():
            target = target.with_stem(f"{target.stem}-{len(copies) + 1}")
        try:
            folder.mkdir(exist_ok=True)
            with Path(name).open("rb") as source, replacing(target) as stream:
                shutil.copyfileobj(source, stream)
        except OSError as error:
            raise InputError(
                f"{name} could not be copied to {folder}: {error.strerror}. Choose another folder."
            ) from error
        copies[name] = str(target)
    return copies
