"""How many events could the method not use, by arm?"""

from math import comb

import numpy as np

from core.data.cohort import ARM_NAMES
from core.diagnostics.findings import Finding, Plot, Series
from core.diagnostics.situation import LEVEL, Situation, by_arm, p_text, share_of
from core.estimation.advice import SAMPLES_NEEDED, usable_events
from core.problems import Notice
from core.study.methods import METHOD_NAMES

KEY, TITLE = "unused-events", "Could the method use every event?"

LARGEST_SHARE = 0.1


def check(situation: Situation) -> Finding:
    cohort = situation.followed
    events = np.bincount(cohort.arm[cohort.event], minlength=2)
    used = np.bincount(cohort.arm[usable_events(cohort, situation.method)], minlength=2)
    unused = events - used
    bars = tuple(
        Series(label, "bars", (0.0, 1.0), (float(counts[0]), float(counts[1])))
        for label, counts in (("Used", used), ("Not used", unused))
    )
    arms = tuple(name.capitalize() for name in ARM_NAMES)
    plots = (Plot("Events by arm", "", "Events", bars, categories=arms),)
    if not unused.any():
        return Finding(KEY, TITLE, f"Yes: it used {events.sum():,} of {events.sum():,}.", plots=plots)

    message = (
        f"{METHOD_NAMES[situation.method]} could not use {share_of(unused.sum(), events.sum(), 'event')}, which "
        f"came before the patient had {SAMPLES_NEEDED[situation.traits.sample_times_needed]}: {by_arm(unused, events)}."
    )
    p_value = fisher_p_value(unused.tolist(), events.tolist())
    if p_value < LEVEL:
        message += (
            f" The arms differ ({p_text(p_value)}), so the estimate may miss an early effect of treatment. "
            "Compare it with plain Cox, which uses every event."
        )
        notice = Notice("unused-events-differ", message, prominent=True)
    elif unused.sum() > LARGEST_SHARE * events.sum():
        message += (
            " The estimate says nothing about those events. Compare it with plain Cox, which uses them."
        )
        notice = Notice("events-unused", message)
    else:
        return Finding(KEY, TITLE, f"Nearly. {message}", plots=plots)
    return Finding(KEY, TITLE, f"No. {message}", (notice,), plots)


def fisher_p_value(unused: list[int], events: list[int]) -> float:
    """Fisher's exact two-sided test, in whole numbers; scipy.stats would add a second to start-up."""
    total = sum(unused)
    ways = [comb(events[0], count) * comb(events[1], total - count) for count in range(total + 1)]
    return sum(way for way in ways if way <= ways[unused[0]]) / sum(ways)
