"""The state of a look's data in a sentence, and its counts against the plan."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from core.data.account import Finding
from core.report.data.look_contents import View
from core.report.numbers import count, percent
from core.report.sentences import population_label
from core.report.tables import Table
from core.study.model import Look
from core.study.populations import population_words
from core.words import counted

if TYPE_CHECKING:
    from core.design.design import Design

BLIND = (
    "The plan is locked and these data are not recorded, so the arms are shown together. Settle the look's "
    "cutoff, and whether it is final, from these counts. Showing the arms is logged as an unblinding."
)
COUNT_TIPS = {
    "Median, months": "The Kaplan–Meier median; a dash until it is reached.",
    "Samples": "Samples in use.",
    "Sampled twice or more": "Patients with samples at two times or more. The conditional score can use only these.",
    "Counted in": "The first look counts events in the first subgroup; later ones, in the selected population.",
}


@dataclass(frozen=True)
class Status:
    headline: str
    detail: str
    tone: Literal["neutral", "warning", "bad"]
    first: Finding | None  # the error or the warning to deal with first
    further: str = ""  # says how many others there are


def status_of(view: View, design: "Design | None") -> Status:
    urgent = [finding for finding in view.findings if finding.level != "note"]
    first = urgent[0] if urgent else None
    further = (
        f"{counted(len(urgent) - 1, 'more is', 'more are')} under Checks and rows." if len(urgent) > 1 else ""
    )
    if view.data is None or view.error is not None:
        headline = (
            "The patients are loaded, but not their samples" if view.data else "The data cannot be used yet"
        )
        return Status(headline, "", "warning" if view.unfinished else "bad", first, further)
    cohort = view.data.cohort
    totals = [counted(len(cohort), "patient"), counted(int(cohort.event.sum()), "event")]
    totals += [counted(len(cohort.sample_time), "sample")] if len(cohort.sample_time) else []
    headline = ", ".join(totals) + (f" by {view.look.cutoff}" if view.look and view.look.cutoff else "")
    lines = [_progress(view, design), view.stored_note]
    return Status(
        headline, "\n".join(filter(None, lines)), "warning" if urgent else "neutral", first, further
    )


def look_label(number: int, look: Look) -> str:
    return f"Look {number}" + (f", cut at {look.cutoff}" if look.cutoff else "")


def plan_table(view: View, design: "Design | None") -> Table:
    planned = design.events if design and view.events else ()
    selectable = _selectable(view, design) if design else []
    rows = [
        [f"Look {number}", population_label(name), count(seen), count(events), percent(seen / events, 0)]
        for number, events in enumerate(planned, 1)
        if number >= min(view.look_number, len(planned))
        for name, seen in (list(view.events.items())[:1] if number == 1 else selectable)
    ]
    return Table(
        "Events against the plan", ["Look", "Counted in", "Events so far", "Planned", "Reached"], rows, 2
    )


def samples_sentence(view: View) -> str:
    if view.data is None or not view.trajectories:
        return "No samples are loaded. Map them under Samples, on the left."
    cohort = view.data.cohort
    below = int((~cohort.sample_detected).sum())
    replaced = f", {count(below)} of them not detected and drawn at the value that stands in"
    return f"{counted(len(cohort.sample_time), 'sample')}{replaced if below else ''}."


def _selectable(view: View, design: "Design") -> list[tuple[str, int]]:
    """The events of each population that the design may select."""
    return [pair for pair in view.events.items() if not design.candidates or pair[0] in design.candidates]


def _progress(view: View, design: "Design | None") -> str:
    if design is None:
        return ""
    number = min(view.look_number, len(design.events))
    if number == 1:
        name, seen = next(iter(view.events.items()))
        return f"{name} has {counted(seen, 'event')}; the first look is planned at {count(design.events[0])}."
    planned = counted(design.events[number - 1], "event")
    which = "The final look" if number == len(design.events) else f"Look {number}"
    seen_in = ", ".join(
        f"{count(seen)} in {population_words(name)}" for name, seen in _selectable(view, design)
    )
    return f"{which} is planned at {planned} in the selected population. So far: {seen_in}."
