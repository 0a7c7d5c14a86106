"""Running numbered trials on several threads, in batches short enough to watch and to cancel."""

import os
import threading
import time
from collections.abc import Callable

# A batch should last about this long: far longer than handing it out, far shorter than a user waits.
BATCH_SECONDS = 0.04
_WATCH_SECONDS = 0.1
_PATIENCE_SECONDS = 0.25


def available_threads() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Batches:
    """Calls `work(start, stop)` until it has covered `total`. All below `done` are finished."""

    def __init__(
        self, work: Callable[[int, int], None], total: int, threads: int, seconds: float = BATCH_SECONDS
    ) -> None:
        self.done = 0
        self._work, self._total, self._threads, self._seconds = work, total, threads, seconds
        self._handed_out = 0
        self._finished: dict[int, int] = {}
        self._lock, self._over = threading.Lock(), threading.Event()
        self._error: BaseException | None = None

    def run(self, watch: Callable[[int], None]) -> None:
        """Return when all is done. `watch` gets the count so far, and may raise to stop the work."""
        workers = [
            threading.Thread(target=self._serve, daemon=True) for _ in range(min(self._threads, self._total))
        ]
        try:
            for worker in workers:
                worker.start()
            while workers and not self._over.wait(_WATCH_SECONDS):
                watch(self.done)
        finally:
            self._over.set()
            # A thread inside one very long trial is left to finish it; its result is not read.
            deadline = time.monotonic() + _PATIENCE_SECONDS
            for worker in filter(threading.Thread.is_alive, workers):
                worker.join(max(deadline - time.monotonic(), 0))
        if self._error:
            raise self._error

    def _serve(self) -> None:
        size = 1
        try:
            while not self._over.is_set():
                with self._lock:
                    start = self._handed_out
                    # Batches shrink toward the end, so that the threads finish together.
                    size = min(size, -((start - self._total) // self._threads))
                    self._handed_out = stop = start + size
                if not size:
                    return
                began = time.perf_counter()
                self._work(start, stop)
                size = max(1, min(4 * size, int(size * self._seconds / (time.perf_counter() - began + 1e-6))))
                self._finish(start, stop)
        except BaseException as error:
            self._error = error
            self._over.set()

    def _finish(self, start: int, stop: int) -> None:
        with self._lock:
            self._finished[start] = stop
            while self.done in self._finished:
                self.done = self._finished.pop(self.done)
            if self.done == self._total:
                self._over.set()
