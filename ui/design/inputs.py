"""The Design tab's inputs: the title, and those keys of [design] and [analysis] that the plan reads."""

import math
from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from core.design.design import Design
from core.problems import InputError
from core.report.numbers import fixed, plain, rounded
from core.report.sentences import GIVEN_LEVEL_MEANING, population_label, statistic_label
from core.study.kinds import KINDS
from core.study.methods import METHOD_NAMES, METHODS, RESPONSE, TRAITS, deciding_methods, is_ratio
from core.study.model import Study
from core.study.plan import keys_not_read, spelled_out
from core.study.populations import populations
from ui.design import tips
from ui.design.analysis_rows import AnalysisRows
from ui.design.event_rows import FIRST, LAST, EventRows, M
from ui.design.named_numbers import NamedNumbers
from ui.design.set_aside import SetAside
from ui.design.subgroup_rows import SubgroupRows
from ui.document import Document
from ui.editing import with_value
from ui.forms.fields import number_field
from ui.forms.form import Form

_RATIO, _LOG = "design.hazard_ratio", "design.log_hazard_ratio"


class DesignForm(Form):
    def __init__(self, document: Document, calibrate: Callable[[], object]) -> None:
        super().__init__(document)
        self.set_aside = SetAside()
        self.text("title", "", tips.TITLE, blank="Title of the study").setAccessibleName("Title")
        kinds = {kind: traits.label for kind, traits in KINDS.items()}
        self.choice("design.kind", "Kind of design", kinds, tips.KIND, put=self.set_aside.with_kind)
        self.choice("analysis.method", "Method", METHOD_NAMES, tips.METHOD, put=self.set_aside.with_method)
        self.section("Subgroups")
        self.subgroups = SubgroupRows(self)
        self._add_aims()
        self._add_selection()
        self.events, self.analysis = EventRows(self, calibrate), AnalysisRows(self)
        document.opening.connect(self._forget)
        document.changed.connect(self._adapt)
        self._adapt()

    def show_error(self, error: InputError | None) -> bool:
        if error and error.key == "design.prevalence":
            error = InputError(error.message, "design.subgroups")
        return super().show_error(error)

    def widget_for(self, key: str) -> QWidget | None:
        return (
            next(iter(self.subgroups.shares), None) if key == "design.prevalence" else super().widget_for(key)
        )

    def show_derived(self, design: Design | None) -> None:
        """Blank fields show the values that the design derived for them."""
        calibrates = KINDS[self.document.study.design.kind].calibrates
        blanks = {
            "design.threshold": "from ψ",
            "design.rmst_difference": "from the scenario",
            M: "calibrated or implied" if calibrates else "from the allocation",
            FIRST: "derived",
            LAST: "derived",
        }
        if design is not None:
            m = "; ".join(dict.fromkeys(plain(value, 3) for value in design.events_per_information))
            blanks = {
                "design.threshold": f"{fixed(design.threshold, 3)} (from ψ)",
                "design.rmst_difference": f"{fixed(design.effect, 3)} (from the scenario)",
                M: f"{m} ({design.origin['events_per_information']})",
                FIRST: f"{design.events[0]} (derived)",
                LAST: f"{design.events[-1]} (derived)",
            }
        for key, text in blanks.items():
            self[key].setPlaceholderText(text)

    def _add_aims(self) -> None:
        self.section("Effect and error rates")
        self.number("design.rmst_difference", "RMST difference, Δ (years)", tips.RMST, optional=True)
        for key, label, get in (
            (_RATIO, "Hazard ratio to detect", _hazard_ratio),
            (_LOG, "Log hazard ratio, θ", _log_hazard_ratio),
        ):
            self.field(key, label, number_field(optional=True), tips.EFFECT, get, _effect_putter(key))
        self.number("design.alpha", "One-sided type I error, α", tips.ALPHA)
        self.number("design.nominal_alpha", "Nominal α", tips.NOMINAL, optional=True, blank="the same as α")
        self.number("design.power", "Power once selected, 1 − β", tips.POWER)
        self.number("design.allocation_ratio", "Allocation ratio", tips.ALLOCATION)

    def _add_selection(self) -> None:
        self.section("Selection")
        self.number("design.selection_probability", "Selection probability, ψ", tips.SELECTION)
        self.number("design.threshold", "Threshold, ζ", tips.THRESHOLD, optional=True)
        self.keep_if = NamedNumbers(
            self,
            "design.keep_if",
            ("Keep a subgroup if any Z is above", "Add a statistic…", tips.KEEP_IF),
            lambda _: {name: statistic_label(name) for name in (RESPONSE, *METHODS)},
            lambda study: rounded(spelled_out(study).threshold, 4),
        )
        self.alpha_shares = NamedNumbers(
            self,
            "design.alpha_shares",
            ("Shares of α", "Add a candidate population…", tips.ALPHA_SHARES),
            _population_labels,
            lambda study: max(0.0, round(1 - sum(spelled_out(study).alpha_shares.values()), 10)),
        )

    def _adapt(self) -> None:
        study = self.document.study
        design, not_read = study.design, keys_not_read(study.design.kind)
        self["analysis.method"].set_choices(
            {each: METHOD_NAMES[each] for each in deciding_methods(design.kind)}
        )
        self._adapt_effect(study)
        self.set_visible("design.nominal_alpha", "design.nominal_alpha" not in not_read)
        self.set_hint("design.allocation_ratio", tips.UNEQUAL * (design.allocation_ratio != 1))
        self.set_enabled("design.selection_probability", design.threshold is None)
        hints = [
            tips.REPLACES * (design.threshold is not None),
            tips.SIZES * KINDS[design.kind].free_selection,
        ]
        self.set_hint("design.threshold", " ".join(filter(None, hints)))
        for key, rows in (("design.keep_if", self.keep_if), ("design.alpha_shares", self.alpha_shares)):
            self.set_visible(key, key not in not_read)
            rows.refresh()
        self.events.adapt(study, not_read)
        self.analysis.adapt(study)

    def _adapt_effect(self, study: Study) -> None:
        method = study.analysis.method
        in_years = not is_ratio(method)
        stands_in = in_years and study.design.rmst_difference is None and study.scenario is not None
        self.set_visible("design.rmst_difference", in_years)
        for key in (_RATIO, _LOG):
            self.set_visible(key, not in_years or stands_in)
        self.set_hint(
            _LOG, tips.STANDS_IN if stands_in else GIVEN_LEVEL_MEANING * TRAITS[method].at_given_level
        )

    def _forget(self) -> None:
        self.set_aside.forget()
        self.events.forget()


def _population_labels(study: Study) -> dict[str, str]:
    names = study.design.subgroups[: KINDS[study.design.kind].most_subgroups]
    return {name: population_label(name) for name in populations(names)}


def _hazard_ratio(study: Study) -> float | None:
    ratio, log = study.design.hazard_ratio, study.design.log_hazard_ratio
    return rounded(math.exp(log), 4) if ratio is None and log is not None and abs(log) < 50 else ratio


def _log_hazard_ratio(study: Study) -> float | None:
    ratio, log = study.design.hazard_ratio, study.design.log_hazard_ratio
    return rounded(math.log(ratio), 4) if log is None and ratio is not None and ratio > 0 else log


def _effect_putter(key: str) -> Callable[[Study, float | None], Study]:
    """The study keeps whichever of the ratio and its logarithm was typed last."""

    def put(study: Study, value: float | None) -> Study:
        cleared = replace(study.design, hazard_ratio=None, log_hazard_ratio=None)
        return with_value(replace(study, design=cleared), key, value)

    return put
