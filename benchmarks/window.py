"""How soon the window appears, and the longest stall of its UI thread.

Each measurement is a fresh process. The stalls are measured while it opens the example and visits each
tab and each page within, once with the kernel cache filled and once with an empty one. Pass --warm to
skip the second, or a study file to use in place of the example.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

STARTS = 5
BEAT_MS = 2


def show(bare: bool) -> None:
    """Report the time at which the window has been painted."""
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication, QMainWindow

    if bare:
        application, window = QApplication([]), QMainWindow()
        window.show()
    else:
        from ui.start import Application, open_window

        application = Application()
        window = open_window(application)
    QTest.qWaitForWindowExposed(window)
    application.processEvents()
    finish(time.time())


def tour(study: str) -> None:
    """Report each step's duration, its longest gap between timer beats, and the UI thread's work in that."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer
    from PySide6.QtWidgets import QTabWidget

    from ui import workers
    from ui.shell.window import TABS
    from ui.start import Application, open_window

    application = Application()
    window = open_window(application)
    application.processEvents()
    workers.hub.crashed.connect(lambda error: print(f"Unexpected error: {error!r}", file=sys.stderr))
    steps = {}
    # Painting competes with the workers for the interpreter, so an untouched window would flatter.
    repaint = QTimer(interval=250)
    repaint.timeout.connect(window.update)
    repaint.start()

    def measure(name, action):
        loop, timer = QEventLoop(), QTimer(interval=BEAT_MS, timerType=Qt.TimerType.PreciseTimer)
        started = last = busy = time.perf_counter()
        used, worst = time.thread_time(), (0.0, 0.0)

        def beat():
            nonlocal last, busy, used, worst
            now, now_used = time.perf_counter(), time.thread_time()
            worst = max(worst, (now - last, now_used - used))
            last, used, busy = now, now_used, busy if workers.idle() else now
            if now - busy > 0.3 and now - started > 0.4:
                loop.quit()

        timer.timeout.connect(beat)
        timer.start()
        QTimer.singleShot(0, action)
        loop.exec()
        timer.stop()
        steps[name] = (busy - started, *worst)

    measure("First design", lambda: None)
    measure(
        "Open the study", lambda: window.files.open(Path(study)) if study else window.files.open_example()
    )
    for name, title in TABS.items():
        measure(title, lambda name=name: window.show_tab(name))
        for pages in window.tab(name).findChildren(QTabWidget):
            for index in range(1, pages.count()):
                measure(f"  {title}: {pages.tabText(index)}", lambda p=pages, i=index: p.setCurrentIndex(i))
    finish(steps)


def finish(result) -> None:
    print(json.dumps(result), flush=True)
    os._exit(0)


def child(*arguments: str, **environment: str):
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | environment | {"JOINTENRICH_SETTINGS": str(Path(folder) / "settings.ini")}
        # An installed program has its bytecode; without it every import would compile its source.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        command = [sys.executable, __file__, "--child", *arguments]
        return json.loads(subprocess.run(command, env=environment, stdout=subprocess.PIPE, check=True).stdout)


def start_seconds(kind: str) -> float:
    def once() -> float:
        started = time.time()
        return child(kind) - started

    once()
    return statistics.median(once() for _ in range(STARTS))


def print_tour(title: str, steps) -> None:
    print(f"\n{title:<42}{'takes, s':>10}{'longest stall, ms':>19}{'its own CPU, ms':>17}")
    for name, (seconds, stall, used) in steps.items():
        print(f"{name:<42}{seconds:>10.2f}{1000 * stall:>19.0f}{1000 * used:>17.0f}")
    print(f"{'Longest of all':<52}{1000 * max(step[1] for step in steps.values()):>19.0f}")


def main(arguments: list[str]) -> None:
    study = next((argument for argument in arguments if not argument.startswith("--")), "")
    bare, ours = start_seconds("bare"), start_seconds("ours")
    print(f"Bare Qt window {bare:.2f} s, JointEnrich {ours:.2f} s, ratio {ours / bare:.1f}")
    child("tour", study)
    print_tour("Kernel cache filled", child("tour", study))
    if "--warm" not in arguments:
        with tempfile.TemporaryDirectory() as cache:
            print_tour("Kernel cache empty", child("tour", study, JOINTENRICH_CACHE=cache))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--child", "tour", study]:
            tour(study)
        case ["--child", kind]:
            show(kind == "bare")
        case arguments:
            main(arguments)
