"""What the window calls each key of a study, so that a message can name the control and lead to it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from core.problems import InputError
from core.report.simulation.labels import LABELS

TABS = {"design": "Design", "data": "Data", "interim": "Interim analysis", "simulation": "Simulation"}

_SOURCE = {
    "file": "File",
    "sheet": "Sheet",
    "where": "Keep rows by",
    "id": "Patient",
    "unit": "Unit",
    "study_day": "The day of entry is day 1",
    "header_row": "Header in row",
    "encoding": "Encoding",
    "decimal": "Decimal mark",
    "date_order": "Dates",
    "date_origin": "Numbered dates",
}
# By table: its tab, and the labels of its keys.
_TABLES: dict[str, tuple[str, dict[str, str]]] = {
    "design": (
        "design",
        {
            "kind": "Kind of design",
            "subgroups": "Subgroups",
            "prevalence": "Prevalence, λ",
            "rmst_difference": "RMST difference, Δ (years)",
            "hazard_ratio": "Hazard ratio to detect",
            "log_hazard_ratio": "Log hazard ratio, θ",
            "alpha": "One-sided type I error, α",
            "nominal_alpha": "Nominal α",
            "power": "Power once selected, 1 − β",
            "allocation_ratio": "Allocation ratio",
            "selection_probability": "Selection probability, ψ",
            "threshold": "Threshold, ζ",
            "keep_if": "Keep a subgroup if any Z is above",
            "alpha_shares": "Shares of α",
            "events_per_information": "Events per information, m",
            "events": "Events",
            "timing": "Extra looks",
            "futility": "Futility",
            "alpha_spending": "α spending",
            "beta_spending": "β spending",
        },
    ),
    "analysis": (
        "design",
        {
            "method": "Method",
            "fallback": "Fallback method",
            "strata": "Strata",
            "covariates": "Covariates",
            "baseline_biomarker": "Adjust for the baseline biomarker",
            "baseline_days": "Baseline ends on day",
            "response_window": "Response window (weeks)",
            "better": "A better biomarker is",
            "ties": "Tied events",
            "horizon": "RMST horizon (years)",
            "knots": "Hazard knots (years)",
            "trajectory": "Biomarker's course",
            "response_weeks": "Response takes (weeks)",
            "below_limit": "Not-detected samples",
        },
    ),
    "patients": (
        "data",
        _SOURCE
        | {
            "join": "Joined file",
            "join_sheet": "Its sheet",
            "time": "Follow-up time",
            "entry": "Entry date",
            "end": "End date",
            "event": "Event",
            "arm": "Arm",
            "subgroup": "Subgroup",
            "row": "Repeated rows",
            "categorical": "Categories",
            "missing": "No value is",
        },
    ),
    "samples": (
        "data",
        _SOURCE
        | {
            "visits": "Visits",
            "value": "Value",
            "time": "Time",
            "date": "Date",
            "transform": "Transform",
            "not_detected": "Not detected is",
            "detection_limit": "Detection limit",
            "combine": "Rows of one draw",
            "percent": "Percentages",
            "missing": "No result is",
            "undated": "Without a date",
            "text": "Result as text",
            "limit": "Limit column",
            "ignore": "Ignored columns",
        },
    ),
    "looks": (
        "interim",
        {
            "cutoff": "Data cutoff",
            "method": "Method",
            "summary": "Typed summaries",
            "final": "Final",
            "overrun": "Over-run",
            "keep": "Keep",
            "reason": "Reason",
        },
    ),
    "scenario": ("simulation", LABELS | {"source": "Source of the scenario"}),
    "simulation": ("simulation", {"trials": "Trials", "seed": "Seed", "methods": "Methods"}),
}
# A key stands alone: within a path or a file's name, such as data/patients.id.csv, it is the user's text.
_KEY = re.compile(rf"""(?<![\w./\\-])(["`]?)((?:{"|".join(_TABLES)})(?:\.\w+)+)\1(?![\w/\\-])""")
_INNER = {"column", "values", "censored", "experimental", "control", "family", "parameter", "cumulative"}


@dataclass(frozen=True)
class Control:
    key: str
    label: str
    tab: str


def control_for(key: str | None) -> Control | None:
    """The control that edits this key, or a key around it."""
    table, *parts = (key or "").split(".")
    tab, labels = _TABLES.get(table, ("", {}))
    number = [parts.pop(0)] if parts and parts[0].isdecimal() else []
    if not parts or parts[0] not in labels:
        return None
    return Control(".".join([table, *number, parts[0]]), labels[parts[0]], tab)


def pieces(message: str) -> Iterator[str | Control]:
    """The message's text, with a control in place of each key."""
    done = 0
    for found in _KEY.finditer(message):
        inner = [part for part in found[2].split(".") if not part.isdecimal()][2:]
        if _INNER.issuperset(inner) and (control := control_for(found[2])):
            yield message[done : found.start()]
            yield control
            done = found.end()
    yield message[done:]


def in_window_words(message: str) -> str:
    return "".join(piece if isinstance(piece, str) else f"“{piece.label}”" for piece in pieces(message))


def problem_text(error: InputError, beside_field: bool) -> str:
    """What a pane of results says of an error. One that stands beside its field is only pointed to."""
    if not beside_field:
        return error.message
    control = control_for(error.key)
    return f"See the message under {control.key}." if control else "See the message among the inputs."
