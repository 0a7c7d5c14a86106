"""Running numbered trials with progress, results to watch as they come, and a way to stop."""

import time
from collections.abc import Callable
from typing import TypeVar

from core.problems import Cancelled, Progress
from core.simulation.threads import BATCH_SECONDS, Batches, available_threads

Result = TypeVar("Result")

_WATCH_SECONDS = 0.25
# Summing up the trials so far holds the interpreter, so it may take only this share of the time.
_WATCH_SHARE = 0.05


def run_watched(
    work: Callable[[int, int], None],
    so_far: Callable[[int, float], Result],
    total: int,
    progress: Progress,
    threads: int | None,
    watch: Callable[[Result], None] | None,
    batch_seconds: float = BATCH_SECONDS,
) -> Result:
    """Call `work(start, stop)` over all trials. `so_far` sums up the first so many, and the seconds taken.

    Once a trial has finished, cancelling or Ctrl-C gives those that have.
    """
    progress(0, "Preparing")
    work(0, 0)  # loads the kernels before the clock starts
    progress(0, f"0 of {total:,} trials")
    began = time.perf_counter()
    due = began + _WATCH_SECONDS

    def report(done: int) -> None:
        nonlocal due
        progress(done / total, f"{done:,} of {total:,} trials")
        if watch and done and (now := time.perf_counter()) > due:
            spent = time.thread_time()
            watch(so_far(done, now - began))
            due = time.perf_counter() + max(_WATCH_SECONDS, (time.thread_time() - spent) / _WATCH_SHARE)

    batches = Batches(work, total, threads or available_threads(), batch_seconds)
    try:
        batches.run(report)
    except (Cancelled, KeyboardInterrupt):
        if not batches.done:
            raise
    return so_far(batches.done, time.perf_counter() - began)
