"""Keeping the UI thread responsive while workers import, compile and compute in the same interpreter."""

import ctypes
import gc
import sys

from PySide6.QtCore import QObject, QTimer

from core.machine_code.activity import compiling
from ui.workers import hub, idle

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
        self._quiet_ticks = _TICKS_AFTER_COMPILING
        _hand_over_quickly()
        gc.disable()
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        self._timer.start()

    def _tick(self) -> None:
        self._ticks += 1
        sentence = compiling.sentence
        if len(sys.modules) != self._modules or sentence:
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
        self._tell_of_compiling(sentence)

    def _tell_of_compiling(self, sentence: str) -> None:
        # The short gaps between one kernel and the next are no news.
        self._quiet_ticks = 0 if sentence else self._quiet_ticks + 1
        if sentence != hub.preparing and (sentence or self._quiet_ticks >= _TICKS_AFTER_COMPILING):
            hub.preparing = sentence
            hub.preparing_changed.emit(sentence)


def _hand_over_quickly() -> None:
    """Painting re-takes the interpreter lock hundreds of times, and each time waits this long for a worker."""
    if sys.platform == "win32":
        # Windows waits in whole ticks of its timer. Less than 1 ms would round to no wait, and spin.
        ctypes.windll.winmm.timeBeginPeriod(1)
        sys.setswitchinterval(0.001)
    else:
        sys.setswitchinterval(0.00002)
