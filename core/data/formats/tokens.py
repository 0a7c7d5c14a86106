"""Splitting delimited text into cells.

The usual readers either make an object of every cell, which is too slow for a gigabyte, or cannot say
how many cells a row had, which is how a stray separator or a truncated file shows.
"""

import numpy as np
from numpy.typing import NDArray

from core.compiled import kernel

Bytes = NDArray[np.uint8]
Codes = NDArray[np.int32]

_QUOTE, _SPACE, _TAB, _CR, _LF = b'" \t\r\n'


@kernel(inline="always")
def _first_difference(data: Bytes, at: int, back: int) -> int:
    """Looks one row ahead at most, or each row of a run of equal ones would be compared with all the rest."""
    # Unsigned indices spare a test for negative ones on every byte.
    here, there, size = np.uint64(at), np.uint64(at - back), np.uint64(min(len(data), at + back))
    while here < size and data[here] == data[there]:
        here, there = here + np.uint64(1), there + np.uint64(1)
    return int(np.int64(here))


@kernel
def split_cells(
    data: Bytes,
    separator: int,
    codes: Codes,
    row_end: Codes,
    filled: Codes,
    text: Bytes,
    text_end: Codes,
    slots: Codes,
) -> tuple[int, int, int, bool]:
    """Split the whole rows of `data`; give the bytes used, rows, distinct texts, and whether quotes paired.

    Each cell gets a code, 0 if it is blank. The text of code k is `text[text_end[k - 1]:text_end[k]]`.
    Row r has the codes up to `row_end[r]`, of which `filled[r]` are not blank. `slots` is a hash table
    of zeros, whose length is a power of two.
    """
    size, mask = len(data), len(slots) - 1
    at = used = cells = rows = distinct = in_row = 0
    text_end[0] = 0
    cell_start = np.empty(size + 1, np.int32)
    above = row_start = alike_until = 0
    while at < size:
        cell_start[cells] = at
        # Most cells of a long table repeat the one above, and comparing is far quicker than parsing.
        if above + 1 < row_start:
            back = at - cell_start[above]
            after = cell_start[above + 1] + back
            if after > alike_until:
                alike_until = _first_difference(data, at, back)
            if after <= alike_until:
                codes[cells] = codes[above]
                in_row += codes[above] != 0
                at, cells, above = after, cells + 1, above + 1
                continue
        above, alike_until = above + 1, 0

        start = end = np.int64(text_end[distinct])
        while at < size and data[at] == _SPACE:
            at += 1
        several_lines = False
        if at < size and data[at] == _QUOTE:
            at += 1
            while at < size:
                byte = data[at]
                at += 1
                if byte == _QUOTE:
                    if at == size or data[at] != _QUOTE:
                        break
                    at += 1
                elif byte <= _CR and byte != _TAB:
                    several_lines = True
                text[end] = byte
                end += 1
        while at < size:
            byte = data[at]
            if byte == separator or byte == _LF or byte == _CR:  # noqa: SIM109
                break
            if several_lines and byte != _SPACE:
                # A quote left open has swallowed rows, up to the opening quote of another cell.
                return used, rows, distinct, False
            text[end] = byte
            end += 1
            at += 1
        if at == size or (data[at] == _CR and at + 1 == size):
            break
        while end > start and (text[end - 1] == _SPACE or text[end - 1] == _TAB):
            end -= 1

        code = 0
        if end > start:
            in_row += 1
            slot = 0
            for i in range(start, end):
                slot = slot * 33 + text[i]
            slot = (slot * 0x2545F4914F6CDD1D >> 36) & mask
            while True:
                code = slots[slot]
                if code == 0:
                    distinct += 1
                    code = slots[slot] = distinct
                    text_end[code] = end
                    break
                other = text_end[code - 1]
                if text_end[code] - other == end - start:
                    i = 0
                    while i < end - start and text[other + i] == text[start + i]:
                        i += 1
                    if i == end - start:
                        break
                slot = (slot + 1) & mask
        codes[cells] = code
        cells += 1

        byte = data[at]
        at += 1
        if byte != separator:
            if byte == _CR and data[at] == _LF:
                at += 1
            row_end[rows], filled[rows] = cells, in_row
            rows, in_row, used = rows + 1, 0, at
            above, row_start = row_start, cells
    return used, rows, distinct, True
