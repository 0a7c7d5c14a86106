"""Patients and events in the order in which the estimators sweep through them."""

import numpy as np

from core.arrays import Bools, Floats, Ints
from core.compiled import kernel
from core.units import SAME_TIME


@kernel
def falling_order(time: Floats) -> Ints:
    """The patients from the longest follow-up to the shortest, so that every risk set is a prefix.

    Equal times keep their order. NumPy's sort takes Numba seconds to compile, and is slower: dealing the
    patients into buckets by time leaves the merge sort that follows almost nothing to move.
    """
    count, longest = len(time), SAME_TIME
    for years in time:
        longest = max(longest, years)
    order, spare, place_of = (
        np.empty(count, np.int64),
        np.empty(count, np.int64),
        np.zeros(count + 1, np.int64),
    )
    for i in range(count):
        spare[i] = max(0, min(count - 1, int((longest - time[i]) * (count / longest))))
        place_of[spare[i] + 1] += 1
    for bucket in range(count):
        place_of[bucket + 1] += place_of[bucket]
    for i in range(count):
        order[place_of[spare[i]]] = i
        place_of[spare[i]] += 1

    width = 1
    while width < count:
        for left in range(0, count - width, 2 * width):
            middle = right = left + width
            if time[order[middle - 1]] >= time[order[middle]]:
                continue
            for place in range(left, middle):
                spare[place] = order[place]
            end, taken = min(middle + width, count), left
            while taken < middle:
                place = taken + right - middle
                if right == end or time[spare[taken]] >= time[order[right]]:
                    order[place] = spare[taken]
                    taken += 1
                else:
                    order[place] = order[right]
                    right += 1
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
