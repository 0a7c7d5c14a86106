"""A result that follows its inputs as the user types."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from core.problems import InputError, Progress
from core.study.model import Study
from ui.editor import Editor
from ui.widgets.staleness import Staleness
from ui.workers import Worker

Question = TypeVar("Question")
Value = TypeVar("Value")

# A page that has just appeared paints much sooner if no worker competes for the interpreter.
_PAINT_MS = 25


class Answer(QObject, Generic[Question, Value]):
    """Runs `compute(question, progress)` on a worker whenever `ask()` gives another question.

    `ask` gives None while no question can be put. It is asked after each edit of the study, and on `update`.
    `value` is the last result. It outlasts bad input, marked `stale`, until another study is opened.
    """

    changed = Signal()  # anything: the value, the error or the staleness
    computed = Signal(object)  # a new value

    def __init__(
        self,
        editor: Editor,
        ask: Callable[[], Question | None],
        compute: Callable[[Question, Progress], Value],
        delay_ms: int = 120,
        parent: QObject | None = None,
    ) -> None:
        super().__init__(parent or editor)
        self.value: Value | None = None
        self.error: InputError | None = None
        self.worker = Worker(self)
        self._editor, self._ask, self._compute, self._delay_ms = editor, ask, compute, delay_ms
        self._following = False
        self._asked: Question | None = None
        self._answered: Question | None = None
        self.worker.succeeded.connect(self._succeed)
        self.worker.refused.connect(self._refuse)
        self.worker.failed.connect(self._fail)
        self.worker.cancelled.connect(self.changed)
        editor.opening.connect(self.forget)
        editor.changed.connect(self.update)
        editor.readability_changed.connect(self.changed)

    @property
    def busy(self) -> bool:
        return self.worker.busy

    @property
    def staleness(self) -> Staleness:
        outdated = self._answered is None or self._answered != self._ask()
        return Staleness(outdated, self.busy, self._editor.first_unreadable, self.error)

    @property
    def stale(self) -> bool:
        return bool(self.staleness)

    @property
    def current(self) -> Value | None:
        """The value, only if it belongs to the inputs on screen."""
        return None if self.stale else self.value

    def follow(self) -> None:
        """Compute now if need be, and after each change from now on."""
        self._following = True
        self.update()

    def pause(self) -> None:
        """Start nothing new until `follow`, as while the result is out of sight."""
        self._following = False

    def run(self) -> None:
        """Compute once, now, whether or not it is following."""
        self._asked = None
        self._update(start=True)

    def refresh(self) -> None:
        """Compute again, as after a cancel, and follow."""
        self._following = True
        self.invalidate()

    def invalidate(self) -> None:
        """Something that the question does not show has changed, such as a file's content."""
        self._asked = self._answered = None
        self.update()

    def update(self) -> None:
        self._update(self._following)

    def forget(self) -> None:
        self.worker.discard()
        self.value = self.error = self._asked = self._answered = None

    def _update(self, start: bool) -> None:
        question, compute = self._ask(), self._compute
        if question is not None and question == self._asked:
            return
        self.error = None
        if question is None or question == self._answered or not start:
            self._asked = question if question == self._answered else None
            self.worker.discard()
        else:
            delay = _PAINT_MS if self._asked is None else self._delay_ms
            self._asked = question
            self.worker.start(lambda progress: compute(question, progress), delay)
        self.changed.emit()

    def _succeed(self, value: Value) -> None:
        self.value, self._answered = value, self._asked
        self.computed.emit(value)
        self.changed.emit()

    def _refuse(self, error: InputError) -> None:
        self.error = error
        self.changed.emit()

    def _fail(self, error: BaseException) -> None:
        self._refuse(InputError(f"An unexpected error stopped this calculation ({type(error).__name__})."))


@dataclass(frozen=True)
class _OfStudy:
    inputs: object
    study: Study = field(compare=False)


class Live(Answer[_OfStudy, Value]):
    """The answer of `compute(study, progress)`, worked out again whenever `inputs(study)` changes."""

    def __init__(
        self,
        editor: Editor,
        compute: Callable[[Study, Progress], Value],
        inputs: Callable[[Study], object] = lambda study: study,
        delay_ms: int = 120,
        parent: QObject | None = None,
    ) -> None:
        super().__init__(
            editor,
            lambda: _OfStudy(inputs(editor.study), editor.study),
            lambda question, progress: compute(question.study, progress),
            delay_ms,
            parent,
        )
