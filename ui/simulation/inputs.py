"""The inputs of the Simulation tab: every key of [scenario] and [simulation]."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

from core.report.numbers import plain, ratio
from core.report.simulation.labels import LABELS, TIPS, plan_left_out
from core.study.file import load_study
from core.study.kinds import KINDS, MOST_SUBGROUPS_OF_ANY
from core.study.methods import METHOD_NAMES, METHODS, TRAITS, Method
from core.study.model import Study
from core.study.presets import BASE_SCENARIO
from core.study.scenario import Scenario
from core.study.sweepable import MODEL_KEYS, PER_SUBGROUP_KEYS, RESPONSE_KEYS
from resources import GUIDED_EXAMPLE
from ui.document import Document
from ui.editing import Key, with_value
from ui.forms.fields import CheckField, Field, integer_field, numbers_field
from ui.forms.form import Form
from ui.simulation.hazards import (
    HAZARD,
    hazards_differ,
    own_hazard,
    shared_hazard,
    with_hazards_differing,
    with_own_hazard,
)
from ui.widgets.panes import Column
from ui.widgets.text import Label, button, row

_TRIALS = "simulation.trials"
_BIOMARKER = (
    "intercept_mean",
    "slope_mean",
    "intercept_variance",
    "slope_variance",
    "covariance",
    "error_variance",
)
_MODEL = (*MODEL_KEYS, *RESPONSE_KEYS, "knots", "hazard")
_CHANGED = " (changed since)"
_RATIO = "At a given biomarker level, a hazard ratio of"
_HOW = "Give one value for all subgroups, or one for each: −0.5; 0"


class ScenarioForm(Form):
    def __init__(self, document: Document) -> None:
        super().__init__(document, label_width=175)
        self._taken: Scenario | None = None
        self.base_button = button(
            "Use the paper's base case",
            self.use_base_case,
            "link",
            "Metastatic breast cancer, from Burdon, Baird and Jaki (2024). The design stays as it is.",
        )
        self.ctdna_button = button(
            "Use realistic ctDNA",
            self.use_ctdna_case,
            "link",
            "The guided example's scenario: an early fall, regrowth and a detection limit. The design stays as it is.",
        )
        self.section("True effect of treatment")
        self.add("how", "", Label(_HOW, "hint"))
        self._per_subgroup("log_hazard_ratio", "treatment_slope", "treatment_response", "assay_shift")
        self.section("Biomarker")
        self._per_subgroup(*_BIOMARKER)
        self._per_subgroup("detection_limit", blank="all detected")
        self.section("Early response of the biomarker")
        self._per_subgroup(*(name for name in RESPONSE_KEYS if name != "treatment_response"))
        self.section("Survival")
        self._per_subgroup("association")
        self.numbers(*_about("knots"), blank="none")
        self._add_hazards()
        self._per_subgroup("control_median", blank="as the hazards give")
        self._per_subgroup("dropout_per_year")
        self.section("Recruitment and visits")
        self.numbers(*_about("patients_per_week"), blank="needed", optional=True, one_or_many=True)
        self.numbers(*_about("recruitment_knots"), blank="never")
        self.number(*_about("enriched_rate"))
        self.number(*_about("experimental_share"), optional=True, blank="as allocated")
        self.integer(*_about("max_patients"), optional=True, blank="no limit")
        self.numbers(*_about("visit_weeks"))
        self.number(*_about("then_every_months"), optional=True, blank="no later visits")
        self.number(*_about("last_visit_years"), optional=True, blank="no limit")
        self.section("Simulation")
        self.integer("simulation.seed", "Seed", "The same seed gives the same trials.")
        self._add_methods()
        self.section("Source of the scenario")
        self.text("scenario.source", "", TIPS["source"], "where the values come from")
        self["scenario.source"].setAccessibleName("Source of the scenario")
        self.add("start", "", row(self.base_button, None))
        self.add("start_ctdna", "", row(self.ctdna_button, None))
        document.opening.connect(self._forget)
        document.changed.connect(self._explain)
        self._explain()

    def use_base_case(self) -> None:
        self._take_example(BASE_SCENARIO)

    def use_ctdna_case(self) -> None:
        self._take_example(load_study(GUIDED_EXAMPLE).scenario or BASE_SCENARIO)

    def take(self, scenario: Scenario) -> None:
        """Replace the whole scenario."""
        self._taken = scenario
        if scenario != self.document.study.scenario:
            replaced = self.document.study.scenario
            self.document.set("scenario", scenario)
            if replaced is not None:
                self.document.status.emit("The scenario was replaced. Edit ▸ Undo brings the old one back.")
        self._reset()

    def bind(
        self, key: Key, widget: Field, get: Callable[[Study], Any], put: Callable[[Study, Any], Study]
    ) -> None:
        def noting(study: Study, value: Any) -> Study:
            return self._with_true_source(put(study, value))

        super().bind(key, widget, get, put if key == "scenario.source" else noting)

    def _take_example(self, scenario: Scenario) -> None:
        """An example has two subgroups. Any further ones are like its second."""
        others = len(self.document.study.design.subgroups) - 1
        pairs = {
            key: value for key in PER_SUBGROUP_KEYS if isinstance(value := getattr(scenario, key), tuple)
        }
        widened: dict[str, Any] = {key: (first, *[second] * others) for key, (first, second) in pairs.items()}
        self.take(replace(scenario, **widened))

    def _forget(self) -> None:
        self._taken = None

    def _with_true_source(self, study: Study) -> Study:
        """A model that is typed over no longer comes from where its note says."""
        taken, scenario = self._taken, study.scenario
        if not (taken and scenario) or scenario.source not in (taken.source, taken.source + _CHANGED):
            return study
        changed = any(getattr(scenario, name) != getattr(taken, name) for name in _MODEL)
        return with_value(study, "scenario.source", taken.source + _CHANGED * changed)

    def _per_subgroup(self, *names: str, blank: str = "needed") -> None:
        for name in names:
            optional = getattr(Scenario(), name) is None
            self.numbers(*_about(name), blank=blank * optional, optional=optional, one_or_many=True)

    def _add_hazards(self) -> None:
        shared = numbers_field(optional=True, one_or_many=True)
        shared.setPlaceholderText("needed")
        self.field(HAZARD, LABELS["hazard"], shared, TIPS["hazard"], get=shared_hazard)
        for j in range(MOST_SUBGROUPS_OF_ANY):
            get, put = partial(own_hazard, j), partial(with_own_hazard, j)
            self.field(f"{HAZARD}.{j + 1}", LABELS["hazard"], numbers_field(), TIPS["hazard"], get, put)
        differ = CheckField("The baseline hazards differ by subgroup")
        self.field("hazards_differ", "", differ, get=hazards_differ, put=with_hazards_differing)

    def _add_methods(self) -> None:
        self.section("Methods to simulate")
        self.methods = {method: CheckField(METHOD_NAMES[method]) for method in METHODS}
        boxes = Column(*self.methods.values())
        boxes.box.setSpacing(3)
        self.add(
            "simulation.methods",
            "",
            boxes,
            "Each method runs its own trial on the same patients, in the kind of design that it belongs to.",
        )
        for method, box in self.methods.items():
            self.bind(
                "simulation.methods", box, partial(_is_simulated, method), partial(_with_method, method)
            )

    def _explain(self) -> None:
        """Show the rows that apply, and say what each list of numbers stands for."""
        study = self.document.study
        scenario, subgroups, differ = (
            study.scenario or Scenario(),
            study.design.subgroups,
            hazards_differ(study),
        )
        for name in (name for name in PER_SUBGROUP_KEYS if f"scenario.{name}" in self.rows):
            self.set_hint(f"scenario.{name}", _hint(name, getattr(scenario, name), subgroups))
        self.set_visible(HAZARD, not differ)
        self.set_hint(HAZARD, _intervals(scenario.knots))
        for j in range(MOST_SUBGROUPS_OF_ANY):
            key, shown = f"{HAZARD}.{j + 1}", differ and (j < len(subgroups) or bool(own_hazard(j, study)))
            self.set_visible(key, shown)
            self.set_hint(key, _intervals(scenario.knots) * (j == len(subgroups) - 1))
            if shown and (label := self.rows[key].label):
                label.setText(f"Hazards in {subgroups[j]}" if j < len(subgroups) else "Left over: clear this")
                self[key].setAccessibleName(label.text())
        chosen = _methods(study)
        for method, box in self.methods.items():
            kind = TRAITS[method].decides_in
            box.setText(
                METHOD_NAMES[method] + f" ({KINDS[kind].label.lower()})" * (kind != study.design.kind)
            )
            box.setEnabled(chosen != (method,))  # One method at least is simulated.
        slow = "The joint model is far slower than the others." * any(
            TRAITS[each].joint_model for each in chosen
        )
        self.set_hint("simulation.methods", f"{plan_left_out(study)} {slow}".strip())
        self.set_hint("scenario.source", scenario.source * (len(scenario.source) > 50))


class RunForm(Form):
    """The number of trials beside Run, which stay in sight however far the other inputs are scrolled."""

    def __init__(self, document: Document, run: Callable[[], None]) -> None:
        super().__init__(document, label_width=45)
        self.trials, self.button = (
            integer_field(),
            button("Run", run, "primary", "Ctrl+R runs, and Esc cancels."),
        )
        self.trials.setAccessibleName("Trials")
        self.trials.returnPressed.connect(self.button.click)
        self.button.setMinimumWidth(165)
        self.add(
            _TRIALS,
            "Trials",
            row(self.trials, self.button),
            "Four times the trials halve the Monte Carlo error.",
        )
        self.bind(
            _TRIALS,
            self.trials,
            lambda study: study.simulation.trials,
            lambda study, count: with_value(study, _TRIALS, count),
        )


def _about(name: str) -> tuple[str, str, str]:
    return f"scenario.{name}", LABELS[name], TIPS[name]


def _hint(name: str, value: Any, subgroups: tuple[str, ...]) -> str:
    is_effect = name == "log_hazard_ratio"
    if not isinstance(value, tuple):
        return f"{_RATIO} {ratio(value)} in every subgroup" if is_effect and value is not None else ""
    if len(value) != len(subgroups):
        return f"There are {len(subgroups)} subgroups. Give one value, or {len(subgroups)}."
    write = ratio if is_effect else plain
    each = ", ".join(f"{write(number)} in {group}" for number, group in zip(value, subgroups, strict=True))
    return f"{_RATIO} " * is_effect + each


def _intervals(knots: tuple[float, ...]) -> str:
    if not knots:
        return ""
    if len(knots) > 4:
        return f"Per year: {len(knots) + 1} values, one for each interval"
    spans = ", ".join(f"{plain(start)} to {plain(end)}" for start, end in pairwise((0, *knots)))
    return f"One for each interval: {spans}, and after {plain(knots[-1])} year{'s' * (knots[-1] != 1)}"


def _methods(study: Study) -> tuple[Method, ...]:
    return tuple(dict.fromkeys(study.simulation.methods)) or (study.analysis.method,)


def _is_simulated(method: Method, study: Study) -> bool:
    return method in _methods(study)


def _with_method(method: Method, study: Study, simulated: bool) -> Study:
    chosen = {*_methods(study), method} - (set() if simulated else {method})
    return with_value(study, "simulation.methods", tuple(each for each in METHODS if each in chosen))
