"""Whether a result on screen still belongs to the inputs, and if not, why."""

from dataclasses import dataclass

from core.problems import InputError
from ui.controls import problem_text


@dataclass(frozen=True)
class Staleness:
    """With nothing set, the result is current."""

    outdated: bool = False  # it answers other inputs than those on screen
    busy: bool = False  # its successor is being worked out
    unreadable: str = ""  # the label of a field whose text is no value
    error: InputError | None = None  # why the inputs on screen have no result
    beside_field: bool = False  # the error is shown among the inputs, and so is not repeated

    def __bool__(self) -> bool:
        return self.outdated or bool(self.problem)

    @property
    def problem(self) -> str:
        if self.unreadable:
            return f"“{self.unreadable}” cannot be read."
        return problem_text(self.error, self.beside_field) if self.error else ""

    @property
    def reason(self) -> str:
        if self.problem:
            return f"Out of date. {self.problem}"
        if not self.outdated:
            return ""
        return "Out of date: updating…" if self.busy else "Out of date: the inputs have changed."
