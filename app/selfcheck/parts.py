"""The parts of the self-check. Each runs in a process of its own.

So they compile side by side on a first run, and a library that crashes fails one part and not the report.
"""

import gc
import time
from collections.abc import Iterable
from dataclasses import dataclass
from subprocess import Popen, TimeoutExpired

import msgspec

from app.selfcheck.check import Check, Section
from core.problems import Progress
from core.relaunch import relaunch
from core.simulation.threads import available_threads

_MOST_SECONDS = 900
_MOST_AT_ONCE = 4


@dataclass(frozen=True)
class Part:
    title: str
    after: tuple[str, ...] = ()  # the parts that compile what it uses


# In the order of the report.
PARTS = {
    "design": Part("design and inference"),
    "estimators": Part("estimators"),
    "joint-model": Part("joint model"),
    "simulation": Part("simulation", ("design", "estimators")),
    "window": Part("window and reports", ("design", "estimators")),
    "files": Part("file readers and projects", ("design", "estimators")),
}


def run_parts(progress: Progress) -> dict[str, list[Section]]:
    done: dict[str, list[Section]] = {}
    running: dict[str, tuple[Popen[str], float]] = {}
    try:
        while len(done) < len(PARTS):
            ready = [
                name
                for name, part in PARTS.items()
                if name not in done | running and {*part.after} <= {*done}
            ]
            for name in ready[: min(available_threads(), _MOST_AT_ONCE) - len(running)]:
                running[name] = (relaunch("selfcheck", "--part", name), time.monotonic())
            # A part reports nothing until it ends, so its share is a guess that never reaches 1.
            under_way = sum(1 - 10 / (10 + time.monotonic() - began) for _, began in running.values())
            progress(
                (len(done) + under_way) / len(PARTS),
                f"Checking {'; '.join(PARTS[name].title for name in running)}",
            )
            for name, (child, began) in list(running.items()):
                if time.monotonic() - began > _MOST_SECONDS:
                    child.kill()
                try:
                    output, errors = child.communicate(timeout=0.05)
                except TimeoutExpired:
                    continue
                done[name] = _sections_from(name, child.returncode, output, errors)
                del running[name]
    finally:
        for child, _ in running.values():
            child.kill()
            child.communicate()
    return {name: done[name] for name in PARTS}


def run_part(name: str) -> Iterable[Section]:
    """The part's checks, in this process."""
    from app.selfcheck.cases import check_cases

    gc.set_threshold(200_000)  # the compiler makes objects by the million, and keeps them
    if name == "files":
        from app.selfcheck.files import check_files
        from app.selfcheck.readers import check_readers

        return [*check_readers(), *check_files()]
    if name == "window":
        from app.selfcheck.drawing import check_drawing

        return [*check_cases(name), *check_drawing()]
    return check_cases(name)


def _sections_from(name: str, status: int, output: str, errors: str) -> list[Section]:
    if not status:
        try:
            return msgspec.json.decode(output, type=list[Section])
        except msgspec.DecodeError as error:
            errors = str(error)
    reason = " ".join(errors.split()).rpartition("jointenrich: ")[2][-600:] or f"ended with status {status}"
    return [Section(PARTS[name].title.capitalize(), "", (Check("Runs to the end", "yes", reason),))]
