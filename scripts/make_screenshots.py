"""Remake the manual's pictures in docs/images, from the shipped example.

It needs a screen of at least 1280×720. On Linux without one:

    xvfb-run -a -s "-screen 0 1280x720x24" python scripts/make_screenshots.py
"""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QWidget

from core.record.plans import lock
from ui import workers
from ui.record.steps import Steps
from ui.start import Application, open_window

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def settle() -> None:
    """Wait until the workers have been idle for long enough that every plot is drawn."""
    quiet = 0
    while quiet < 6:
        loop = QEventLoop()
        QTimer.singleShot(100, loop.quit)
        loop.exec()
        quiet = quiet + 1 if workers.idle() else 0


def shoot(widget: QWidget, name: str) -> None:
    settle()
    widget.grab().save(str(IMAGES / f"{name}.png"), quality=0)  # For a PNG, 0 is the tightest packing.


def main() -> None:
    application = Application()
    window = open_window(application, example=True)
    window.setGeometry(0, 0, 1280, 720)
    for name in ("interim", "design", "data"):
        window.show_tab(name)
        shoot(window, name)

    def shoot_question() -> None:
        if (question := application.activeModalWidget()) and question.windowTitle().startswith("Record"):
            watcher.stop()
            shoot(question, "record")
            question.close()

    window.document.change_record("Locking the plan", lock)
    watcher = QTimer(interval=100)
    watcher.timeout.connect(shoot_question)
    watcher.start()
    Steps(window.document, window).record()
    workers.stop_all(10)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(JOINTENRICH_THEME="light", JOINTENRICH_SETTINGS=str(Path(folder, "settings.ini")))
        main()
