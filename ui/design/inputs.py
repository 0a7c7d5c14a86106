"""The Design tab's inputs: the title, and every key of [design] and [analysis]."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from core.design.design import Design
from core.problems import InputError
from core.study.methods import JOINT_MODEL, METHOD_NAMES, fallbacks_for, is_ratio
from core.study.model import Spending, Study
from ui.design import tips
from ui.design.scales import Scales
from ui.design.subgroup_rows import SubgroupRows
from ui.document import Document
from ui.editing import with_value
from ui.forms.fields import ChoiceField, integer_field, number_field
from ui.forms.form import Form
from ui.widgets.text import button, row

_FAMILIES = {
    "power": "Power of time",
    "obrien-fleming": "O'Brien–Fleming",
    "pocock": "Pocock",
    "hwang-shih-decani": "Hwang–Shih–DeCani",
    "custom": "Custom",
}
_FUTILITY = {"binding": "Binding", "non-binding": "Non-binding", "none": "None"}
_SPENDING = {"design.alpha_spending": "α", "design.beta_spending": "β"}
_M, _LAST = "design.events_per_information", "design.events.last"


class DesignForm(Form):
    def __init__(self, document: Document, calibrate: Callable[[], object]) -> None:
        super().__init__(document)
        # What was typed, but does not apply at the moment, comes back when it applies again.
        self._scales = Scales()
        self._last_events: int | None = None
        document.opening.connect(self._forget)
        self.text("title", "", tips.TITLE, blank="Title of the study").setAccessibleName("Title")
        self.section("Subgroups")
        self.subgroups = SubgroupRows(self)
        self._add_aims()
        self._add_events(calibrate)
        self._add_looks()
        self._add_analysis()
        document.changed.connect(self._adapt)
        self._adapt()

    def show_error(self, error: InputError | None) -> bool:
        if error and error.key == "design.prevalence":
            error = InputError(error.message, "design.subgroups")
        return super().show_error(error)

    def show_derived(self, design: Design | None) -> None:
        """Blank fields show the values that the design derived for them."""
        blanks = {
            "design.threshold": "from ψ",
            "design.rmst_difference": "from the scenario",
            _M: "calibrated or implied",
            "design.events": "derived",
            _LAST: "derived",
        }
        if design is not None:
            m = "; ".join(dict.fromkeys(f"{value:.3g}" for value in design.events_per_information))
            blanks = {
                "design.threshold": f"{design.threshold:.3f} (from ψ)",
                "design.rmst_difference": f"{design.effect:.3f} (from the scenario)",
                _M: f"{m} ({design.origin['events_per_information']})",
                "design.events": f"{design.events[0]} (derived)",
                _LAST: f"{design.events[-1]} (derived)",
            }
        for key, text in blanks.items():
            self[key].setPlaceholderText(text)

    def _add_aims(self) -> None:
        self.section("Effect and error rates")
        self.choice("analysis.method", "Method", METHOD_NAMES, tips.METHOD, put=self._scales.with_method)
        self.number("design.rmst_difference", "RMST difference, Δ (years)", tips.RMST, optional=True)
        for key, label, get in (
            ("hazard_ratio", "Hazard ratio to detect", _hazard_ratio),
            ("log_hazard_ratio", "Log hazard ratio, θ", _log_hazard_ratio),
        ):
            self.field(
                f"design.{key}", label, number_field(optional=True), tips.EFFECT, get, _effect_putter(key)
            )
        self.number("design.alpha", "One-sided type I error, α", tips.ALPHA)
        self.number("design.power", "Power once selected, 1 − β", tips.POWER)
        self.section("Selection")
        self.number("design.selection_probability", "Selection probability, ψ", tips.SELECTION)
        self.number("design.threshold", "Threshold, ζ", tips.THRESHOLD, optional=True)

    def _add_events(self, calibrate: Callable[[], object]) -> None:
        self.section("Events")
        self.numbers(_M, "Events per information, m", tips.M, optional=True, one_or_many=True)
        self.calibrate_button = button("Calibrate m…", calibrate, tip=tips.CALIBRATE)
        self.add("calibrate", " ", row(self.calibrate_button, None))
        first, last = integer_field(optional=True), integer_field(optional=True)
        self.field(
            "design.events", "At the first look, d₁", first, tips.FIRST, _first_events, self._with_first
        )
        self.field(_LAST, "At the last look, d₂", last, tips.LAST, self._shown_last, _with_last)

    def _add_looks(self) -> None:
        self.section("Looks and boundaries")
        self.numbers("design.timing", "Extra looks", tips.TIMING, blank="none (e.g. 0.6; 0.8)", shares=True)
        self.choice("design.futility", "Futility", _FUTILITY, tips.FUTILITY)
        for key, letter in _SPENDING.items():
            self.choice(
                f"{key}.family", f"{letter} spending", _FAMILIES, tips.SPENDING, put=_family_putter(key)
            )
            self.number(f"{key}.parameter", f"{letter} spending's parameter", tips.PARAMETER, optional=True)
            self.numbers(
                f"{key}.cumulative", f"Shares of {letter} spent", tips.SHARES, optional=True, shares=True
            )

    def _add_analysis(self) -> None:
        self.section("Analysis")
        self.field("analysis.fallback", "Fallback method", ChoiceField({None: "Default"}), tips.FALLBACK)
        self.choice("analysis.ties", "Tied events", {"breslow": "Breslow", "efron": "Efron"}, tips.TIES)
        self.number("analysis.horizon", "RMST horizon (years)", tips.HORIZON)
        self.numbers("analysis.knots", "Hazard knots (years)", tips.KNOTS, blank="none")

    def _adapt(self) -> None:
        study = self.document.study
        design, method = study.design, study.analysis.method
        rmst, fixed = not is_ratio(method), len(design.events or ())
        stands_in = rmst and design.rmst_difference is None and study.scenario is not None
        self.set_visible("design.rmst_difference", rmst)
        for key in ("design.hazard_ratio", "design.log_hazard_ratio"):
            self.set_visible(key, not rmst or stands_in)
        self.set_hint("design.log_hazard_ratio", tips.STANDS_IN if stands_in else "")
        self.set_enabled("design.selection_probability", design.threshold is None)
        self.set_hint(
            "design.threshold", "" if design.threshold is None else "This replaces ψ. Clear it to use ψ."
        )
        self.set_enabled(_LAST, fixed > 0)
        self.set_hint(
            _LAST, tips.LAST_UNUSED if not fixed and self._last_events else tips.FIXED * (fixed == 2)
        )
        for key in _SPENDING:
            spending = self.document.value(key)
            takes_one = spending.family in ("power", "hwang-shih-decani")
            self.set_visible(f"{key}.parameter", takes_one or spending.parameter is not None)
            self[f"{key}.parameter"].setPlaceholderText("2 (default)" if spending.family == "power" else "")
            self.set_visible(
                f"{key}.cumulative", spending.family == "custom" or spending.cumulative is not None
            )
        self.set_hint(
            "design.beta_spending.family", "Not used without futility." * (design.futility == "none")
        )
        default = (
            f"This method's default is {'Cox with biomarker' if method == 'conditional-score' else 'none'}."
        )
        others: dict[Any, str] = {str(key): METHOD_NAMES[key] for key in fallbacks_for(method)}
        self["analysis.fallback"].set_choices({None: "Default", **others, "none": "None"})
        self.set_hint("analysis.fallback", default * (study.analysis.fallback is None))
        for key in ("analysis.horizon", "analysis.knots"):
            self.set_visible(key, rmst or JOINT_MODEL in study.simulation.methods)

    def _with_first(self, study: Study, first: int | None) -> Study:
        last = self._shown_last(study)
        self._last_events = last if first is None else None
        events = None if first is None else (first,) if last is None else (first, last)
        return with_value(study, "design.events", events)

    def _shown_last(self, study: Study) -> int | None:
        events = study.design.events
        return (events[-1] if len(events) > 1 else None) if events else self._last_events

    def _forget(self) -> None:
        self._scales.forget()
        self._last_events = None


def _first_events(study: Study) -> int | None:
    return study.design.events[0] if study.design.events else None


def _with_last(study: Study, last: int | None) -> Study:
    first = (study.design.events or ())[:1]
    return with_value(study, "design.events", first if last is None else (*first, last)) if first else study


def _hazard_ratio(study: Study) -> float | None:
    ratio, log = study.design.hazard_ratio, study.design.log_hazard_ratio
    return float(f"{math.exp(log):.4g}") if ratio is None and log is not None and abs(log) < 50 else ratio


def _log_hazard_ratio(study: Study) -> float | None:
    ratio, log = study.design.hazard_ratio, study.design.log_hazard_ratio
    return float(f"{math.log(ratio):.4g}") if log is None and ratio is not None and ratio > 0 else log


def _effect_putter(key: str) -> Callable[[Study, float | None], Study]:
    """The study keeps whichever of the ratio and its logarithm was typed last."""

    def put(study: Study, value: float | None) -> Study:
        cleared = replace(study.design, hazard_ratio=None, log_hazard_ratio=None)
        return with_value(replace(study, design=cleared), f"design.{key}", value)

    return put


def _family_putter(key: str) -> Callable[[Study, Any], Study]:
    """One family's parameter means something else in another, so each starts from its usual one."""
    return lambda study, family: with_value(
        study, key, Spending(family, -4.0 if family == "hwang-shih-decani" else None)
    )
