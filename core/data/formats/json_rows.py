"""Picking a few columns out of JSON rows. A JSON library makes an object of every value, wanted or not."""

import numpy as np
from numpy.typing import NDArray

from core.arrays import Bools
from core.compiled import kernel

_QUOTE, _ESCAPE, _COMMA, _OPEN, _CLOSE = b'"\\,[]'


@kernel
def pick_values(data: NDArray[np.uint8], wanted: Bools, out: NDArray[np.uint8]) -> int:
    """Copy the wanted values of rows such as `[1,"a"][2,"b"]` to `out`, each followed by a comma.

    Gives the bytes written, or −1 unless each row is a flat list as long as `wanted`.
    """
    # Unsigned indices spare a test for negative ones on every byte.
    size, one = np.uint64(len(data)), np.uint64(1)
    at = start = np.uint64(0)
    width, written = len(wanted), 0
    column = -1  # between rows
    while at < size:
        byte = data[at]
        if byte == _QUOTE:
            at += one
            while at < size and data[at] != _QUOTE:
                if data[at] == _ESCAPE:
                    at += one
                at += one
        elif byte == _OPEN:
            if column >= 0:
                return -1
            column, start = 0, at + one
        elif byte == _COMMA or byte == _CLOSE:  # noqa: SIM109
            if column < 0 or (byte == _CLOSE) != (column == width - 1):
                return -1
            if wanted[column]:
                for i in range(start, at):
                    out[written] = data[i]
                    written += 1
                out[written] = _COMMA
                written += 1
            column, start = -1 if byte == _CLOSE else column + 1, at + one
        at += one
    return written if column < 0 else -1
