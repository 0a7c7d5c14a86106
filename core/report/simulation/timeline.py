"""A design's expected patients and years, in words, a table and a figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from core.report.figure import Axis, Figure, Line, Mark, Points, Text
from core.report.numbers import MISSING, count, fixed
from core.report.sentences import population_label
from core.report.tables import Table
from core.study.populations import FULL, NONE, population_words

if TYPE_CHECKING:
    from core.report.json_output import Json
    from core.workflow.timeline import Course, Timeline

_MOST_NAMED = 5


def timeline_sentence(timeline: Timeline) -> str:
    first = timeline.courses[NONE]
    if first.years[0] is None:
        return "Under this scenario, the first look's events are not expected ever to be reached."
    sentences = [f"The first look is expected {_reached(first, 0)}."]
    name = next(iter(timeline.courses))
    for each in dict.fromkeys((name, FULL)):
        if course := timeline.courses.get(each):
            last = (
                "is not expected to reach its events"
                if course.years[-1] is None
                else f"comes {_reached(course, -1)}"
            )
            sentences.append(f"If {population_words(each)} is selected, the last {last}.")
    return " ".join(sentences)


def timeline_table(timeline: Timeline) -> Table:
    def row(selection: str, course: Course, k: int) -> tuple[str, ...]:
        years = "not reached" if course.years[k] is None else fixed(course.years[k])
        return selection, str(k + 1), count(course.events[k]), count(course.patients[k]), years

    rows = [row(MISSING, timeline.courses[NONE], 0)]
    for name, course in timeline.courses.items():
        rows += [row(population_label(name), course, k) for k in range(1, len(course.years))]
    header = ("Selected", "Look", "Events", "Patients entered", "Years from the start")
    return Table("Expected patients and years", header, rows)


def timeline_figure(timeline: Timeline, population: str | None = None) -> Figure:
    """For one selection, by default the first subgroup."""
    name = population or next(iter(timeline.courses))
    course = timeline.courses[name]
    looks = [
        (k, years, patients)
        for k, (years, patients) in enumerate(zip(course.years, course.patients, strict=True), 1)
        if years is not None and patients is not None
    ]
    named = looks if len(looks) <= _MOST_NAMED else [looks[0], looks[-1]]
    counted = next(iter(timeline.courses)) if name == NONE else name
    marks: list[Mark] = [
        Line(course.times, course.recruited, label="Patients entered", colour=0),
        Line(course.times, course.observed, label=f"Events in {population_words(counted)}", colour=1),
        Points([years for _, years, _ in looks], [patients for _, _, patients in looks], colour=0),
        *(Text(years, patients, f"Look {k}", side="above") for k, years, patients in named),
    ]
    return Figure(
        "Recruitment and events if "
        + ("nothing" if name == NONE else population_words(name))
        + " is selected",
        Axis("Years from the start", low=0, high=1.08 * float(course.times[-1])),
        Axis("Expected number", low=0, high=1.15 * float(course.recruited[-1]) or 1),
        marks,
        description="Expected numbers under the scenario, for a trial that does not stop early. The patients "
        "include those of a subgroup that is dropped at the first look.",
    )


def timeline_json(timeline: Timeline) -> Json:
    return {
        name: {"years": list(course.years), "patients": list(course.patients), "events": list(course.events)}
        for name, course in timeline.courses.items()
    }


def _reached(course: Course, look: int) -> str:
    return f"after {fixed(course.years[look], 1)} years, with {count(course.patients[look])} patients"
