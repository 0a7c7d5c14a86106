"""Patients and events in the order in which the estimators sweep through them."""

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.units import SAME_TIME


@kernel
def falling_order(time: Floats) -> Ints:
    """The patients from the longest follow-up to the shortest, so that every risk set is a prefix.

    A merge sort, because Numba takes seconds to compile NumPy's.
    """
    count = len(time)
    order, merged = np.empty(count, np.int64), np.empty(count, np.int64)
    for i in range(count):
        order[i] = i
    width = 1
    while width < count:
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right = start, middle
            for place in range(start, end):
                if right == end or (left < middle and time[order[left]] >= time[order[right]]):
                    merged[place] = order[left]
                    left += 1
                else:
                    merged[place] = order[right]
                    right += 1
        order, merged = merged, order
        width *= 2
    return order


# The columns of an event table.
CASE, FOLLOWED, FIRST_TIED, TIED = range(4)


@kernel
def event_table(time: Floats, used: Bools, order: Ints) -> tuple[Floats, Ints]:
    """The times of the used events, rising, and a row for each.

    A row holds the patient's place in `order`, the number of patients still followed, the first row
    with the same time, and the number of such rows.
    """
    times, table = np.empty(len(order), np.float64), np.empty((len(order), 4), np.int64)
    count, first, followed = 0, 0, len(order)
    for place in range(len(order) - 1, -1, -1):
        if used[order[place]]:
            times[count] = time[order[place]]
            if times[count] > times[first] + SAME_TIME:
                first = count
            times[count] = times[first]
            while time[order[followed - 1]] < times[count] - SAME_TIME:
                followed -= 1
            table[count, CASE], table[count, FOLLOWED], table[count, FIRST_TIED] = place, followed, first
            table[first, TIED] = count - first + 1
            count += 1
    for row in range(count):
        table[row, TIED] = table[table[row, FIRST_TIED], TIED]
    return times[:count], table[:count]
