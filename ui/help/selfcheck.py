"""Help ▸ Check this installation. It runs `jointenrich selfcheck`, so the open study plays no part."""

import json
import re
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QDialog, QFileDialog, QVBoxLayout, QWidget

from core.files import replacing
from core.problems import InputError, Progress
from core.relaunch import relaunch
from ui.widgets.dialogs import tell
from ui.widgets.messages import Banner, ProgressRow
from ui.widgets.table import Table
from ui.widgets.text import button, row
from ui.workers import Worker

_PROGRESS_LINE = re.compile(r"(\d+)%  ([^,\r\n]+)")


@dataclass(frozen=True)
class Outcome:
    result: dict[str, Any]  # the command's JSON
    report: bytes


class SelfCheckDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Check this installation")
        self.resize(760, 600)
        self.outcome: Outcome | None = None
        self.worker, self.banner, self.table = Worker(self), Banner(), Table("Checks", most_rows=None)
        self.save_button = button("Save report…", self._save, "primary")
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.addWidget(self.banner)
        layout.addWidget(ProgressRow(self.worker, delay_ms=0))
        layout.addWidget(self.table, 1)
        layout.addWidget(row(None, self.save_button, button("Close", self.close)))
        self.worker.succeeded.connect(self._show)
        self.worker.refused.connect(
            lambda error: self.banner.say("The check did not run.", error.message, "bad")
        )
        self.worker.failed.connect(self.close)
        self.worker.cancelled.connect(self.close)

    def start(self) -> None:
        self.outcome = None
        self.save_button.setEnabled(False)
        self.table.set_rows(("Check", "Result"), [])
        self.banner.say(
            "Checking…",
            "Known answers are being worked out again on this computer, from simulated data. This takes "
            "about a minute at most, and you can go on working.",
        )
        self.worker.start(run_selfcheck)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # which it is when the window is minimised
            self.worker.discard()

    def _show(self, outcome: Outcome) -> None:
        self.outcome, result = outcome, outcome.result
        detail = "The report lists the versions, the system, and every expected value against the one found."
        self.banner.say(result["verdict"], detail, "good" if result["passed"] else "bad")
        rows, failures = [], []
        for section in result["sections"]:
            failed = [check for check in section["checks"] if not check["passed"]]
            count = len(section["checks"])
            rows.append(
                (section["title"], f"{'FAIL' if failed else 'Pass'}: {count - len(failed)} of {count}")
            )
            failures += [
                (check["name"], f"Expected {check['expected']}, found {check['found']}") for check in failed
            ]
        self.table.set_rows(("Check", "Result"), failures + rows, strong=range(len(failures)), text_columns=2)
        self.save_button.setEnabled(True)

    def _save(self) -> None:
        assert self.outcome
        suggested = Path.home() / Path(self.outcome.result["report"]).name
        chosen, _ = QFileDialog.getSaveFileName(
            self, "Save report", str(suggested), f"Report (*{suggested.suffix})"
        )
        if not chosen:
            return
        try:
            with replacing(Path(chosen)) as stream:
                stream.write(self.outcome.report)
        except InputError as error:
            tell(self, "The report was not saved.", error.message)


def run_selfcheck(progress: Progress) -> Outcome:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            child = relaunch("selfcheck", "--json", "--out", str(Path(folder, "jointenrich-selfcheck.pdf")))
        except OSError as error:
            raise InputError(f"The jointenrich command could not be started: {error}") from error
        with child:
            output, errors = _wait_for(child, progress)
        with suppress(json.JSONDecodeError):
            result = json.loads(output)
            return Outcome(result, Path(result["report"]).read_bytes())
    raise InputError(
        errors.rpartition("jointenrich: ")[2].strip() or f"It ended with status {child.returncode}."
    )


def _wait_for(child: "subprocess.Popen[str]", progress: Progress) -> tuple[str, str]:
    """Passes on the command's progress. Threads do the reading, since Windows cannot poll a pipe."""
    assert child.stdout and child.stderr
    lines, share, doing = [""], 0.0, "Checking"
    with ThreadPoolExecutor(2) as pool:
        output = pool.submit(child.stdout.read)
        pool.submit(lines.extend, child.stderr)
        try:
            while not wait([output], 0.1).done:
                if latest := _PROGRESS_LINE.search(lines[-1]):
                    share, doing = int(latest[1]) / 100, latest[2]
                progress(share, doing)
            child.wait()
        finally:
            child.kill()
    return output.result(), "".join(lines)
