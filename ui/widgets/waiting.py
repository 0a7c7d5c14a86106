"""Work that the user waits for, such as a save. It runs on a thread while the window stays drawn."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QApplication, QDialog, QVBoxLayout

from core.problems import Progress
from ui.widgets.messages import WorkBar
from ui.widgets.text import Label, button, row
from ui.workers import Task, hub

Value = TypeVar("Value")

_BLINK_MS = 400


class _LightTask(Task):
    """It does not wait for the numerical libraries, so that a project opens as fast as the window."""

    def run(self) -> None:
        try:
            self.result = self.work and self.work(self)
        except BaseException as error:
            self.error = error


class _Waiting(QDialog):
    def __init__(self, title: str, task: Task) -> None:
        super().__init__(QApplication.activeWindow())
        self.setWindowTitle("JointEnrich")
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.setMinimumWidth(440)
        self._task, self._doing = task, Label(" ", "muted")
        self._bar = WorkBar()
        self._cancel = button("Cancel", self.reject)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 16, 18, 14)
        layout.setSpacing(10)
        for widget in (Label(title, "heading"), self._bar, self._doing, row(None, self._cancel)):
            layout.addWidget(widget)
        timer = QTimer(self)
        timer.timeout.connect(self._advance)
        timer.start(100)

    def reject(self) -> None:
        """It stays until the work has stopped, so that nothing else can start meanwhile."""
        self._task.cancelled = True
        self._cancel.setEnabled(False)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        self.reject()

    def _advance(self) -> None:
        share, doing = self._task.latest_progress or (0.0, " ")
        self._bar.set_share(share)
        self._doing.setText("Cancelling…" if self._task.cancelled else hub.preparing or doing)


def wait_for(title: str, work: Callable[[Progress], Value], numerical: bool = True) -> Value:
    """Gives what `work` returns, and raises what it raises, or Cancelled."""
    task = (Task if numerical else _LightTask)(work)
    loop, blink = QEventLoop(), QTimer(singleShot=True, interval=_BLINK_MS)
    ended: list[bool] = []
    task.finished.connect(lambda: ended.append(True), Qt.ConnectionType.DirectConnection)
    task.finished.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    blink.timeout.connect(loop.quit)
    task.start()
    blink.start()
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    blink.stop()
    if not ended:
        dialog = _Waiting(title, task)
        dialog.show()
        loop.exec()
        dialog.hide()
        dialog.deleteLater()
    task.wait()
    if task.error is not None:
        raise task.error
    result: Value = task.result
    return result
