"""Computing off the UI thread. A new task replaces the one before, and every way out is a signal."""

import importlib
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, QThread, QTimer, Signal

from core.problems import Cancelled, InputError, Progress

Value = TypeVar("Value")
Watcher = TypeVar("Watcher", bound=Progress)

# Two threads that enter these packages by different doors can deadlock on the import locks.
_LIBRARIES = ("numba", "scipy.special", "scipy.optimize")
_importing = threading.Lock()
_PROGRESS_SECONDS = 0.05


class Task(QThread):
    """One run of some work, which receives the task as its `Progress` callback."""

    news = Signal()

    def __init__(self, work: Callable[["Task"], Any]) -> None:
        super().__init__()
        self.work: Callable[[Task], Any] | None = work
        self.cancelled = False
        self.result: Any = None
        self.error: BaseException | None = None
        self.latest_progress: tuple[float, str] | None = None
        self.latest_partial: list[Any] = []
        self._told = 0.0
        self.setStackSize(16 * 2**20)  # macOS gives a thread 512 kB, which the compiler overruns.

    def __call__(self, share: float, doing: str) -> None:
        if self.cancelled:
            raise Cancelled
        self.latest_progress = (share, doing)
        if time.monotonic() - self._told >= _PROGRESS_SECONDS:
            self._told = time.monotonic()
            self.news.emit()

    def publish(self, partial: Any) -> None:
        """Hand over a partial result. If the window falls behind, it gets only the newest."""
        self.latest_partial.append(partial)
        self.news.emit()

    def run(self) -> None:
        try:
            with _importing:
                for name in _LIBRARIES:
                    importlib.import_module(name)
            if self.cancelled or self.work is None:
                raise Cancelled
            self.result = self.work(self)
        except BaseException as error:
            self.error = error


class _Hub(QObject):
    """Holds running tasks, so that none is destroyed with the widget that started it."""

    crashed = Signal(object)
    call = Signal(object)
    preparing_changed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.tasks: set[Task] = set()
        self.waiting: set[Worker] = set()
        self.preparing = ""  # what is being compiled, in a sentence
        self.call.connect(self._run, Qt.ConnectionType.QueuedConnection)

    def _run(self, function: Callable[[], None]) -> None:
        function()

    def release(self) -> None:
        task = self.sender()
        if isinstance(task, Task):
            task.wait()
            task.work = None
            self.tasks.discard(task)


hub = _Hub()


class Worker(QObject):
    """Runs one task at a time. Each `start` ends in one outcome signal, unless a later one replaces it."""

    succeeded = Signal(object)
    refused = Signal(object)  # an InputError
    failed = Signal(object)  # any other exception; the window also shows its error dialog
    cancelled = Signal()
    progressed = Signal(float, str)
    partial = Signal(object)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None, errand: str = "") -> None:
        """`errand` names work that the user asked for, such as "A simulation". Leaving it unfinished asks first."""
        super().__init__(parent)
        self.errand = errand
        self.busy = False
        self._task: Task | None = None
        self._replaced = False
        self._next: Callable[[Task], Any] | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._launch)
        self.destroyed.connect(lambda: self._disown())

    @property
    def cancelling(self) -> bool:
        return self._task is not None and self._task.cancelled and not self._replaced

    def start(self, work: Callable[[Task], Any], delay_ms: int = 0) -> None:
        """Run `work(progress)` after a pause, in place of whatever is waiting or running."""
        self._abandon()
        self._next = work
        hub.waiting.add(self)
        self._timer.start(delay_ms)
        self._set_busy(True)

    def cancel(self) -> None:
        """Stop at the next progress call. Work that catches `Cancelled` and returns still succeeds."""
        if self._task is not None and not self._replaced:
            self._task.cancelled = True
        elif self.busy:
            self.discard()
            self.cancelled.emit()

    def discard(self) -> None:
        """Stop, and deliver nothing."""
        self._abandon()
        self._set_busy(False)

    def _abandon(self) -> None:
        self._timer.stop()
        self._disown()

    def _disown(self) -> None:
        self._next = None
        hub.waiting.discard(self)
        if self._task is not None:
            self._task.cancelled = self._replaced = True

    def _launch(self) -> None:
        # A replaced task ends first, so that fast typing cannot pile up threads.
        if self._task is not None or self._next is None or self._timer.isActive():
            return
        self._task, self._next, self._replaced = Task(self._next), None, False
        hub.waiting.discard(self)
        hub.tasks.add(self._task)
        self._task.news.connect(self._pass_on_news, Qt.ConnectionType.QueuedConnection)
        self._task.finished.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        self._task.finished.connect(hub.release, Qt.ConnectionType.QueuedConnection)
        self._task.start()

    def _pass_on_news(self) -> None:
        task = self._task
        if task is None or self._replaced:
            return
        if task.latest_progress is not None:
            self.progressed.emit(*task.latest_progress)
        if count := len(task.latest_partial):
            newest = task.latest_partial[count - 1]
            del task.latest_partial[:count]
            self.partial.emit(newest)

    def _finish(self) -> None:
        self._pass_on_news()
        task, self._task = self._task, None
        if task is None or self._replaced:
            self._launch()
            return
        self._set_busy(False)
        if task.error is None:
            self.succeeded.emit(task.result)
        elif isinstance(task.error, Cancelled):
            self.cancelled.emit()
        elif isinstance(task.error, InputError):
            self.refused.emit(task.error)
        else:
            self.failed.emit(task.error)
            hub.crashed.emit(task.error)

    def _set_busy(self, busy: bool) -> None:
        if busy != self.busy:
            self.busy = busy
            self.busy_changed.emit(busy)


def giving_way(work: Callable[[Watcher], Value]) -> Callable[[Watcher], Value]:
    """For work that takes every core: it, and the threads that it starts, let the window go first."""

    def run(task: Watcher) -> Value:
        # Only Linux keeps this priority for each thread; elsewhere it would lower the window's too.
        if sys.platform == "linux":
            with suppress(OSError):
                os.nice(10)
        return work(task)

    return run


def idle() -> bool:
    return not hub.tasks and not hub.waiting


def stop_all(seconds: float) -> bool:
    """Cancel every task and wait for them. False if one is still running, as during a compilation."""
    for worker in list(hub.waiting):
        worker.discard()
    for task in hub.tasks:
        task.cancelled = True
    deadline = time.monotonic() + seconds
    return all(task.wait(max(0, int(1000 * (deadline - time.monotonic())))) for task in list(hub.tasks))


def on_ui_thread(function: Callable[[], Value]) -> Value:
    """Call `function` on the UI thread and wait for it, for the rare step that needs a widget."""
    application = QCoreApplication.instance()
    thread = QThread.currentThread()
    if application is None or thread == application.thread():
        return function()
    future: Future[Value] = Future()

    def run() -> None:
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(function())
            except Exception as error:
                future.set_exception(error)

    hub.call.emit(run)
    while True:
        try:
            return future.result(0.05)
        except TimeoutError:
            if isinstance(thread, Task) and thread.cancelled and future.cancel():
                raise Cancelled from None
