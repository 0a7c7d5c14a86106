"""A long calculation whose result is kept on the document, as a run, a sweep and a stress test are."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from core.problems import InputError
from ui.document import Document
from ui.simulation.running import finished_in
from ui.widgets.panes import Page, Results
from ui.widgets.staleness import Staleness
from ui.workers import Task, Worker, giving_way

Result = TypeVar("Result")  # of the type of its field in `Finished`
Contents = TypeVar("Contents")


@dataclass(frozen=True, eq=False)
class Shown(Generic[Result, Contents]):
    run: Result
    contents: Contents


class Job(QObject, Generic[Result, Contents]):
    """`view` is what to show: the results so far while `worker` is busy, else the document's.

    `field` names the result in `Finished`. `view_of` makes the view of a result that came from
    elsewhere, on a worker.
    """

    changed = Signal()
    view_changed = Signal()

    def __init__(
        self,
        document: Document,
        field: str,
        view_of: Callable[[Result], Shown[Result, Contents]],
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self.view: Shown[Result, Contents] | None = None
        self.problem: InputError | None = None
        self.beside_field = False  # the inputs show the problem, so a page only points to it
        self.worker, self._viewer = Worker(self, "A simulation"), Worker(self)
        self._document, self._field, self._view_of = document, field, view_of
        self._kept: Shown[Result, Contents] | None = None
        self.worker.partial.connect(self._show)
        self.worker.succeeded.connect(self._finish)
        self.worker.refused.connect(self._refuse)
        for signal in (self.worker.cancelled, self.worker.failed, document.simulation_changed):
            signal.connect(self._show_kept)
        self._viewer.succeeded.connect(self._keep)
        document.opening.connect(self.worker.discard)
        document.changed.connect(self.clear_problem)
        self._show_kept()

    @property
    def running(self) -> bool:
        return self.worker.busy

    def start(self, work: Callable[[Task], Shown[Result, Contents]]) -> None:
        """The last result stays on the document until this one has something to put in its place."""
        self._viewer.discard()
        self.problem = None
        self.worker.start(giving_way(work))
        self._show(None)

    def present_on(self, page: Page, present: Callable[[Shown[Result, Contents]], None]) -> None:
        """Present the view now, and each new one. A page that is emptied goes back to its top."""

        def follow() -> None:
            if self.view is None:
                page.verticalScrollBar().setValue(0)
            else:
                present(self.view)

        self.view_changed.connect(follow)
        follow()

    def show_state(self, results: Results, outdated: bool) -> bool:
        """Show the view, marked if need be, or why there is none. False if nothing has been asked yet."""
        staleness = Staleness(
            outdated, False, self._document.first_unreadable, self.problem, self.beside_field
        )
        problem = staleness.problem
        results.set_stale(staleness if self.view else Staleness())
        if self.view is not None:
            results.show_content()
        elif self.running or self._viewer.busy:
            results.show_empty("", "Preparing…")
        elif self.problem and not staleness.unreadable:
            results.show_problem("The simulation cannot run", self.problem, self.beside_field)
        elif problem:
            results.show_empty("The simulation cannot run", problem)
        else:
            return False
        return True

    def point_to_field(self, beside: bool) -> None:
        if beside != self.beside_field:
            self.beside_field = beside
            self.changed.emit()

    def clear_problem(self) -> None:
        self.problem = None
        self.changed.emit()

    def _show(self, view: Shown[Result, Contents] | None) -> None:
        if view is not self.view:
            self.view = view
            self.view_changed.emit()
        self.changed.emit()

    def _keep(self, view: Shown[Result, Contents]) -> None:
        self._kept = view
        self._show(view)

    def _finish(self, view: Shown[Result, Contents]) -> None:
        self._kept = view
        changed: dict[str, Any] = {self._field: view.run}
        self._document.set_simulation(replace(finished_in(self._document), **changed))

    def _refuse(self, error: InputError) -> None:
        self.problem = error
        self._show_kept()

    def _show_kept(self) -> None:
        result, view_of = getattr(finished_in(self._document), self._field), self._view_of
        if self._kept is not None and self._kept.run is not result:
            self._kept = None
        if self.running:
            return
        self._viewer.discard()
        if result is not None and self._kept is None:
            self._viewer.start(lambda _: view_of(result))
        self._show(self._kept)
