"""The form's rows for the settings of the methods."""

from dataclasses import fields

from core.study.methods import METHOD_NAMES, RESPONSE, TRAITS, fallbacks_for
from core.study.model import AnalysisPlan, Study
from core.study.plan import methods_used, spelled_out
from ui.design import tips
from ui.design.columns import ColumnsRow, free_columns
from ui.editing import with_value
from ui.forms.fields import CheckField, ChoiceField
from ui.forms.form import Form
from ui.live import Live

_TIES = {"breslow": "Breslow", "efron": "Efron"}
_TRAJECTORIES = {"line": "Straight line", "response": "Early response, then a line"}
_BELOW_LIMIT = {"substitute": "Take the stand-in value", "censored": "Censor at the limit"}
_BETTER = {"lower": "Lower", "higher": "Higher"}
_SETTINGS = [field.name for field in fields(AnalysisPlan) if field.name not in ("method", "fallback")]


class AnalysisRows:
    def __init__(self, form: Form) -> None:
        self._form, document = form, form.document
        self._columns = Live(document, free_columns, lambda study: study.patients, parent=form)
        document.files_changed.connect(self._columns.invalidate)
        form.section("Analysis")
        form.field("analysis.fallback", "Fallback method", ChoiceField({None: "Default"}), tips.FALLBACK)
        self.strata = ColumnsRow(form, "analysis.strata", "Strata", tips.STRATA, self._columns)
        self.covariates = ColumnsRow(
            form, "analysis.covariates", "Covariates", tips.COVARIATES, self._columns
        )
        form.field(
            "analysis.baseline_biomarker",
            "",
            CheckField("Adjust for the baseline biomarker"),
            tips.BASELINE,
            lambda study: study.analysis.baseline_biomarker is not False,
            lambda study, used: with_value(study, "analysis.baseline_biomarker", None if used else False),
        )
        form.number("analysis.baseline_days", "Baseline ends on day", tips.BASELINE_DAYS)
        form.numbers("analysis.response_window", "Response window (weeks)", tips.WINDOW)
        form.choice("analysis.better", "A better biomarker is", _BETTER, tips.BETTER)
        form.choice("analysis.ties", "Tied events", _TIES, tips.TIES)
        form.number("analysis.horizon", "RMST horizon (years)", tips.HORIZON)
        form.numbers("analysis.knots", "Hazard knots (years)", tips.KNOTS, blank="none")
        form.choice("analysis.trajectory", "Biomarker's course", _TRAJECTORIES, tips.TRAJECTORY)
        form.number("analysis.response_weeks", "Response takes (weeks)", tips.RESPONSE_WEEKS)
        form.choice("analysis.below_limit", "Not-detected samples", _BELOW_LIMIT, tips.BELOW_LIMIT)

    def adapt(self, study: Study) -> None:
        form, method, read = self._form, study.analysis.method, _settings_read(study)
        for name in _SETTINGS:
            form.set_visible(f"analysis.{name}", name in read)
        if "strata" in read:
            self._columns.follow()
        else:
            self._columns.pause()
        others: dict[str | None, str] = {each: METHOD_NAMES[each] for each in fallbacks_for(method)}
        usual, given = TRAITS[method].usual_fallback, study.analysis.fallback
        form.set_visible("analysis.fallback", bool(others) or given not in (None, "none"))
        form["analysis.fallback"].set_choices({None: "Default", **others, "none": "None"})
        default = f"This method's default is {METHOD_NAMES[usual] if usual else 'none'}."
        form.set_hint("analysis.fallback", default * (given is None))


def _settings_read(study: Study) -> set[str]:
    """By a method that decides, guides the selection or is simulated."""
    read = {
        key for method in (*methods_used(study), *study.simulation.methods) for key in TRAITS[method].settings
    }
    if study.analysis.trajectory == "line":
        read.discard("response_weeks")
    if RESPONSE not in spelled_out(study).keep_if:
        read.discard("better")
    return read
