"""A result that follows the study as the user types."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from core.problems import InputError, Progress
from core.study.model import Study
from ui.workers import Worker

if TYPE_CHECKING:
    from ui.document import Document

Value = TypeVar("Value")

_NOTHING = object()
# A page that has just appeared paints much sooner if no worker competes for the interpreter.
_PAINT_MS = 25


class Live(QObject, Generic[Value]):
    """Runs `compute(study, progress)` on a worker whenever `inputs(study)` changes.

    `value` is the last result and `study` the study behind it. Both outlast bad input, marked `stale`,
    and are dropped when another study is opened.
    """

    changed = Signal()  # anything: the value, the error or the staleness
    computed = Signal(object)  # a new value

    def __init__(
        self,
        document: "Document",
        compute: Callable[[Study, Progress], Value],
        inputs: Callable[[Study], Any] = lambda study: study,
        delay_ms: int = 120,
        parent: QObject | None = None,
    ) -> None:
        super().__init__(parent or document)
        self.value: Value | None = None
        self.study: Study | None = None
        self.error: InputError | None = None
        self.worker = Worker(self)
        self._document, self._compute, self._inputs, self._delay_ms = document, compute, inputs, delay_ms
        self._following = False
        self._asked: Any = _NOTHING
        self._answered: Any = _NOTHING
        self.worker.succeeded.connect(self._succeed)
        self.worker.refused.connect(self._refuse)
        self.worker.failed.connect(self._fail)
        self.worker.cancelled.connect(self.changed)
        document.opening.connect(self._forget)
        document.changed.connect(self._update)
        document.readability_changed.connect(self.changed)

    @property
    def busy(self) -> bool:
        return self.worker.busy

    @property
    def stale(self) -> bool:
        return bool(self._document.unreadable) or self._answered != self._inputs(self._document.study)

    @property
    def current(self) -> Value | None:
        """The value, only if it belongs to the inputs on screen."""
        return None if self.stale else self.value

    def follow(self) -> None:
        """Compute now if need be, and after each change from now on."""
        self._following = True
        self._update()

    def pause(self) -> None:
        """Start nothing new until `follow`, as while the result is out of sight."""
        self._following = False

    def refresh(self) -> None:
        """Compute again, as after a cancel."""
        self._following = True
        self.invalidate()

    def invalidate(self) -> None:
        """Something that the inputs do not show has changed, such as a file's content."""
        self._asked = self._answered = _NOTHING
        self._update()

    def _update(self) -> None:
        study = self._document.study
        inputs, compute = self._inputs(study), self._compute
        if inputs == self._asked:
            return
        self.error = None
        if inputs == self._answered or not self._following:
            self._asked = self._answered if inputs == self._answered else _NOTHING
            self.worker.discard()
        else:
            delay = _PAINT_MS if self._asked is _NOTHING else self._delay_ms
            self._asked = inputs
            self.worker.start(lambda progress: (study, compute(study, progress)), delay)
        self.changed.emit()

    def _forget(self) -> None:
        self.worker.discard()
        self.value = self.study = self.error = None
        self._asked, self._answered = _NOTHING, _NOTHING

    def _succeed(self, outcome: tuple[Study, Value]) -> None:
        self.study, self.value = outcome
        self._answered = self._asked
        self.computed.emit(self.value)
        self.changed.emit()

    def _refuse(self, error: InputError) -> None:
        self.error = error
        self.changed.emit()

    def _fail(self, error: BaseException) -> None:
        self._refuse(InputError(f"An unexpected error stopped this calculation ({type(error).__name__})."))
