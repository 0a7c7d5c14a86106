"""What the pages that run simulations share."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from core.problems import InputError, Notice, Progress
from core.report.blocks import Callout
from core.simulation.results import Simulation, Stress, Sweep
from core.study.methods import METHOD_NAMES, Method
from core.study.model import Study
from ui.document import Document
from ui.finished import Finished
from ui.forms.fields import ChoiceField
from ui.widgets.dialogs import tell
from ui.widgets.messages import Banner, Notices, ProgressRow
from ui.widgets.staleness import Staleness
from ui.workers import Worker

_MOST_ALIKE = 4
_TEXT_SECONDS = 0.5
_FORMATS = {"Excel workbook (*.xlsx)": ".xlsx", "CSV (*.csv)": ".csv"}
# Drawing takes a core from the trials, and the estimates move ever less.
_QUICKEST_SECONDS, _SLOWEST_SECONDS = 0.4, 1.5


def finished_in(document: Document) -> Finished:
    return document.simulation or Finished()


def unreadable(document: Document) -> str:
    return Staleness(unreadable=document.first_unreadable).problem


def offer_methods(field: ChoiceField, methods: Sequence[Method], study: Study) -> None:
    """List the methods, and keep to the one that was chosen, or else the planned one."""
    otherwise = next((method for method in (study.analysis.method, *methods) if method in methods), None)
    field.offer({method: METHOD_NAMES[method] for method in methods}, otherwise)


def announce(
    banner: Banner, notices: Notices, answer: Callout, result: Simulation | Sweep | Stress, running: bool
) -> None:
    """Give the answer, and say whether it is whole."""
    if running:
        banner.say(f"So far: {answer.headline}", answer.text, "quiet")
    elif result.partial:
        banner.say(f"Partial result: {answer.headline}", answer.text, "warning")
    else:
        banner.say(answer.headline, answer.text, answer.tone)
    # Warnings that come and go would shake the page, and early ones prove nothing.
    notices.set_notices(() if running else _in_brief(result.notices))


def _in_brief(notices: Sequence[Notice]) -> Iterator[Notice]:
    """A sweep repeats its warnings at every point, and the banner has said what is partial."""
    for code in dict.fromkeys(notice.code for notice in notices if notice.code != "partial"):
        alike = sorted((each for each in notices if each.code == code), key=lambda each: not each.prominent)
        if len(alike) > _MOST_ALIKE:
            yield replace(alike[0], message=f"{alike[0].message} There are {len(alike) - 1} more like this.")
        else:
            yield from alike


def named(progress: Progress, job: str) -> Progress:
    """Several jobs may run at once, and their bars lie under every page."""
    return lambda share, doing: progress(share, f"{job}: {doing}")


def with_time_left(progress: Progress, clock: Callable[[], float] = time.monotonic) -> Progress:
    """Adds the time left to each report. What is done before the share moves does not count."""
    moving_since, due, text = clock(), 0.0, ""

    def report(share: float, doing: str) -> None:
        nonlocal moving_since, due, text
        now = clock()
        moving_since = moving_since if share else now
        # Each new text lays the window out again.
        if now >= due:
            spent, due = now - moving_since, now + _TEXT_SECONDS
            text = f"{doing}, {_duration(spent * (1 - share) / share)} left" if spent > 0.7 else doing
        progress(share, text)

    return report


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(seconds, 1):.0f} s"
    return f"about {seconds / 60:.0f} min" if seconds < 5400 else f"about {seconds / 3600:.1f} h"


class Pace:
    """Says when the results so far are worth drawing again."""

    def __init__(self) -> None:
        self._began = self._due = time.monotonic()

    def due(self) -> bool:
        now = time.monotonic()
        if now < self._due:
            return False
        self._due = now + min(max((now - self._began) / 6, _QUICKEST_SECONDS), _SLOWEST_SECONDS)
        return True


class Exporter(ProgressRow):
    """Asks for a CSV or xlsx file, writes it on a worker, and shows the progress of that."""

    def __init__(self, document: Document, owner: QWidget) -> None:
        self.worker = Worker(owner, "An export")
        super().__init__(self.worker)
        self._owner = owner
        self.worker.succeeded.connect(lambda path: document.status.emit(f"Exported {path}"))
        self.worker.refused.connect(self._explain)
        self._folder = lambda: document.path.parent if document.path else Path.home()

    def export(self, name: str, write: Callable[[Path, Progress], None]) -> None:
        if self.worker.busy:
            return tell(
                self._owner, "Nothing was exported.", "Wait for the last export to end, or cancel it."
            )
        chosen, kind = QFileDialog.getSaveFileName(
            self._owner, "Export", str(self._folder() / name), ";;".join(_FORMATS)
        )
        if not chosen:
            return None
        path = Path(chosen)
        if path.suffix.lower() not in _FORMATS.values():
            path = path.with_name(path.name + _FORMATS.get(kind, ".xlsx"))
            if path.exists():  # The dialog asked about another name.
                return tell(self._owner, "Nothing was exported.", f"{path} exists. Choose it to replace it.")

        def work(progress: Progress) -> Path:
            write(path, with_time_left(progress))
            return path

        return self.worker.start(work)

    def _explain(self, error: InputError) -> None:
        tell(self._owner, "Nothing was exported.", error.message)
