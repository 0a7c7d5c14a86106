"""The parts of the self-check. Each runs in a process of its own.

So they compile side by side on a first run, and a library that crashes fails one part and not the report.
"""

import gc
from collections.abc import Iterable, Mapping
from subprocess import CompletedProcess

import msgspec

from app.selfcheck.check import Check, Section
from core.problems import Progress
from core.relaunch import Part, last_words, relaunch_parts

# In the order of the report.
PARTS = {
    "design": Part("design and inference"),
    "estimators": Part("estimators"),
    "joint-model": Part("joint model"),
    "simulation": Part("simulation", ("design", "estimators")),
    "window": Part("window and reports", ("design", "estimators")),
    "files": Part("file readers, lifelines and projects", ("design", "estimators")),
}


def run_parts(progress: Progress) -> dict[str, list[Section]]:
    def watch(ended: int, running: Mapping[str, float]) -> None:
        # A part reports nothing until it ends, so its share is a guess that never reaches 1.
        under_way = sum(seconds / (10 + seconds) for seconds in running.values())
        titles = "; ".join(PARTS[name].title for name in running)
        progress((ended + under_way) / len(PARTS), f"Checking {titles}")

    return {
        name: _sections_from(name, ended) for name, ended in relaunch_parts("selfcheck", PARTS, watch).items()
    }


def run_part(name: str) -> Iterable[Section]:
    """The part's checks, in this process."""
    from app.selfcheck.cases import check_cases

    gc.set_threshold(200_000)  # the compiler makes objects by the million, and keeps them
    if name == "files":
        from app.selfcheck.files import check_files
        from app.selfcheck.readers import check_readers
        from app.selfcheck.second_opinion import check_second_opinion

        return [*check_readers(), *check_second_opinion(), *check_files()]
    if name == "window":
        from app.selfcheck.drawing import check_drawing

        return [*check_cases(name), *check_drawing()]
    return check_cases(name)


def _sections_from(name: str, ended: "CompletedProcess[str]") -> list[Section]:
    reason = last_words(ended)
    if not ended.returncode:
        try:
            return msgspec.json.decode(ended.stdout, type=list[Section])
        except msgspec.DecodeError as error:
            reason = str(error)
    return [Section(PARTS[name].title.capitalize(), "", (Check("Runs to the end", "yes", reason),))]
