"""Keeping the UI thread responsive while workers import, compile and compute in the same interpreter."""

import gc
import sys
from typing import Any

from PySide6.QtCore import QObject, QTimer

from ui.workers import hub, idle

# Painting re-takes the interpreter lock hundreds of times, and each time waits this long for a worker.
_SWITCH_SECONDS = 0.00002
_TICK_MS = 50
_TICKS_BETWEEN_FULL_COLLECTIONS = 400
_TICKS_AFTER_COMPILING = 6


class Pacing(QObject):
    """Collects garbage in small steps on the UI thread, and says when kernels are being compiled.

    Left to itself, the collector runs on whichever thread allocates. On a worker it would destroy Qt
    objects that belong to the UI thread, and a full collection halts every thread for tenths of a second.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._modules = 0
        self._ticks = 0
        self._listening = False
        self._compilations = 0
        self._quiet_ticks = _TICKS_AFTER_COMPILING
        sys.setswitchinterval(_SWITCH_SECONDS)
        gc.disable()
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def _tick(self) -> None:
        self._ticks += 1
        if len(sys.modules) != self._modules or self._compilations:
            # What imports and the compiler leave behind stays for good, so it need never be searched again.
            if self._modules:
                gc.collect(0)
            gc.freeze()
            self._modules = len(sys.modules)
        elif self._ticks >= _TICKS_BETWEEN_FULL_COLLECTIONS and idle():
            self._ticks = 0
            gc.collect()
        elif gc.get_count()[0] > 700:
            gc.collect(1 if gc.get_count()[1] > 5 else 0)
        if not self._listening and hasattr(sys.modules.get("core.compiled"), "kernel"):
            self._listen()
        # The short gaps between one kernel and the next are no news.
        self._quiet_ticks = 0 if self._compilations else self._quiet_ticks + 1
        if hub.preparing != (self._quiet_ticks < _TICKS_AFTER_COMPILING):
            hub.preparing = not hub.preparing
            hub.preparing_changed.emit(hub.preparing)

    def _listen(self) -> None:
        from numba.core import event

        pacing = self

        class Listener(event.Listener):
            def on_start(self, _: Any) -> None:
                pacing._compilations += 1

            def on_end(self, _: Any) -> None:
                pacing._compilations = max(0, pacing._compilations - 1)

        self._listening = True
        event.register("numba:compile", Listener())
