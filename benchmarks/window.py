"""How soon the window appears, and the longest stall of its UI thread.

Each measurement is a fresh process. The stalls are measured while it opens the example, visits each tab
and each page within, simulates, rehearses a finished trial, saves and writes a report: once with the kernel
cache filled and once with an empty one. Pass --warm to skip the second, or a study file to use in place of
the example. It also compares the window's simulated trials per second with the command's.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

STARTS = 5
BEAT_MS = 2
TRIALS = 5_000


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


def repaint_all(window) -> None:
    """The main window goes on painting behind a rehearsal, as it does on a wide screen."""
    for each in (window, *window.rehearsals):
        each.update()


def tour(study: str) -> None:
    """Report each step's duration, its longest gap between timer beats, and the UI thread's most work in one."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer
    from PySide6.QtWidgets import QTabBar

    from ui import workers
    from ui.report.menu import ask_for_report
    from ui.shell.tabs import TABS
    from ui.start import Application, open_window

    application = Application()
    window = open_window(application)
    application.processEvents()
    workers.hub.crashed.connect(lambda error: print(f"Unexpected error: {error!r}", file=sys.stderr))
    steps = {}
    # Painting competes with the workers for the interpreter, so an untouched window would flatter.
    repaint = QTimer(interval=250)
    repaint.timeout.connect(partial(repaint_all, window))
    repaint.start()

    def measure(name, action):
        loop, timer = QEventLoop(), QTimer(interval=BEAT_MS, timerType=Qt.TimerType.PreciseTimer)
        started = last = busy = time.perf_counter()
        used, worst = time.thread_time(), (0.0, 0.0)

        def beat():
            nonlocal last, busy, used, worst
            now, now_used = time.perf_counter(), time.thread_time()
            worst = max(worst[0], now - last), max(worst[1], now_used - used)
            last, used, busy = now, now_used, busy if workers.idle() else now
            if now - busy > 0.3 and now - started > 0.4:
                loop.quit()

        timer.timeout.connect(beat)
        timer.start()
        QTimer.singleShot(0, action)
        loop.exec()
        timer.stop()
        steps[name] = (busy - started, *worst)

    def visit(tabs, name, title):
        measure(title, partial(tabs.turn_to, name))
        for bar in tabs.page(name).findChildren(QTabBar):
            for index in range(bar.count()):
                if bar.isTabVisible(index) and index != bar.currentIndex():
                    measure(f"  {title}: {bar.tabText(index)}", partial(bar.setCurrentIndex, index))

    document, rate = window.document, None
    measure("First design", partial(window.tabs.turn_to, "design"))
    measure("Open the study", partial(window.files.open, Path(study)) if study else window.files.open_example)
    for name, title in TABS.items():
        visit(window.tabs, name, title)
    if document.study.scenario:
        tab = window.tab("simulation")
        document.set("simulation.trials", TRIALS)
        measure(f"Simulate {TRIALS:,} trials", tab.run)
        rate = TRIALS / document.simulation.run.simulation.seconds
        measure("List them", partial(tab.pages.turn_to, "trials"))
        measure("Open a rehearsal", tab.pages.page("trials").open_trial)
        rehearsal = window.rehearsals[0]
        visit(rehearsal.tabs, "interim", "Rehearsal")
        measure("Close the rehearsal", rehearsal.close)
    measure("Back to Design", partial(window.tabs.turn_to, "design"))
    measure("Type another α", partial(window.tab("design").form["design.alpha"].setText, "0.02"))
    with tempfile.TemporaryDirectory() as folder:
        measure("Save a project", partial(document.save, Path(folder, "trial.jointenrich")))
        report = Path(folder, "closed.pdf")
        measure("Write the closed report", lambda: ask_for_report(window, document, "closed").write(report))
    finish({"steps": steps, "rate": rate})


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


def command_rate(study: str) -> float:
    import resources

    command = [sys.executable, "-m", "app", "simulate", str(Path(study or resources.EXAMPLE).resolve())]
    command += ["--trials", str(TRIALS), "--json"]
    result = json.loads(subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout)
    return result["trials"] / result["seconds"]


def print_tour(title: str, steps) -> None:
    print(f"\n{title:<50}{'takes, s':>10}{'longest stall, ms':>19}{'most CPU in one, ms':>21}")
    for name, (seconds, stall, used) in steps.items():
        print(f"{name:<50}{seconds:>10.2f}{1000 * stall:>19.0f}{1000 * used:>21.0f}")
    _, stall, used = map(max, zip(*steps.values(), strict=True))
    print(f"{'Longest of all':<60}{1000 * stall:>19.0f}{1000 * used:>21.0f}")


def main(arguments: list[str]) -> None:
    study = next((argument for argument in arguments if not argument.startswith("--")), "")
    bare, ours = start_seconds("bare"), start_seconds("ours")
    print(f"Bare Qt window {bare:.2f} s, JointEnrich {ours:.2f} s, ratio {ours / bare:.1f}")
    child("tour", study)
    warm = child("tour", study)
    print_tour("Kernel cache filled", warm["steps"])
    if in_window := warm["rate"]:
        by_command = command_rate(study)
        print(
            f"\nTrials a second: window {in_window:.0f}, command {by_command:.0f}, ratio {in_window / by_command:.2f}"
        )
    if "--warm" not in arguments:
        with tempfile.TemporaryDirectory() as cache:
            print_tour("Kernel cache empty", child("tour", study, JOINTENRICH_CACHE=cache)["steps"])


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--child", "tour", study]:
            tour(study)
        case ["--child", kind]:
            show(kind == "bare")
        case arguments:
            main(arguments)
