"""The form's rows for the events, the looks and the spending of the errors."""

from collections.abc import Callable

from core.study.kinds import KINDS
from core.study.model import Family, Spending, Study
from ui.design import tips
from ui.editing import value_at, with_value
from ui.forms.fields import integer_field
from ui.forms.form import Form
from ui.widgets.text import button, row

M, FIRST, LAST = "design.events_per_information", "design.events", "design.events.last"

_FAMILIES = {
    "power": "Power of time",
    "obrien-fleming": "O'Brien–Fleming",
    "pocock": "Pocock",
    "hwang-shih-decani": "Hwang–Shih–DeCani",
    "custom": "Custom",
}
_FUTILITY = {"binding": "Binding", "non-binding": "Non-binding", "none": "None"}
_SPENDING = {"design.alpha_spending": "α", "design.beta_spending": "β"}


class EventRows:
    def __init__(self, form: Form, calibrate: Callable[[], object]) -> None:
        self._form = form
        self._last_events: int | None = None  # typed, but of no use until the first look's are fixed again
        form.section("Events")
        form.numbers(M, "Events per information, m", tips.M, optional=True, one_or_many=True)
        self.calibrate_button = button("Calibrate m…", calibrate, tip=tips.CALIBRATE)
        form.add("calibrate", " ", row(self.calibrate_button, None))
        first, last = integer_field(optional=True), integer_field(optional=True)
        form.field(FIRST, "At the first look, d₁", first, tips.FIRST, _first_events, self._with_first)
        form.field(LAST, "At the last look, d₂", last, tips.LAST, self._shown_last, _with_last)
        form.section("Looks and boundaries")
        form.numbers("design.timing", "Extra looks", tips.TIMING, blank="none (e.g. 0.6; 0.8)", shares=True)
        form.choice("design.futility", "Futility", _FUTILITY, tips.FUTILITY)
        for key, letter in _SPENDING.items():
            form.choice(
                f"{key}.family", f"{letter} spending", _FAMILIES, tips.SPENDING, put=_family_putter(key)
            )
            form.number(f"{key}.parameter", f"{letter} spending's parameter", tips.PARAMETER, optional=True)
            form.numbers(
                f"{key}.cumulative", f"Shares of {letter} spent", tips.SHARES, optional=True, shares=True
            )

    def adapt(self, study: Study, not_read: tuple[str, ...]) -> None:
        form, fixed = self._form, len(study.design.events or ())
        form.set_visible("calibrate", KINDS[study.design.kind].calibrates)
        form.set_enabled(LAST, fixed > 0)
        form.set_hint(
            LAST, tips.LAST_UNUSED if not fixed and self._last_events else tips.FIXED * (fixed == 2)
        )
        form.set_visible("design.futility", "design.futility" not in not_read)
        for key in _SPENDING:
            spending, read = value_at(study, key), key not in not_read
            takes_one = spending.family in ("power", "hwang-shih-decani") or spending.parameter is not None
            takes_shares = spending.family == "custom" or spending.cumulative is not None
            form.set_visible(f"{key}.family", read)
            form.set_visible(f"{key}.parameter", read and takes_one)
            form.set_visible(f"{key}.cumulative", read and takes_shares)
            default = Spending(spending.family).power
            form[f"{key}.parameter"].setPlaceholderText(f"{default:g} (default)" if default else "")
        unused = study.design.futility == "none"
        form.set_hint("design.beta_spending.family", "Not used without futility." * unused)

    def forget(self) -> None:
        self._last_events = None

    def _with_first(self, study: Study, first: int | None) -> Study:
        last = self._shown_last(study)
        self._last_events = last if first is None else None
        events = None if first is None else (first,) if last is None else (first, last)
        return with_value(study, FIRST, events)

    def _shown_last(self, study: Study) -> int | None:
        events = study.design.events
        return (events[-1] if len(events) > 1 else None) if events else self._last_events


def _first_events(study: Study) -> int | None:
    return study.design.events[0] if study.design.events else None


def _with_last(study: Study, last: int | None) -> Study:
    first = (study.design.events or ())[:1]
    return with_value(study, FIRST, first if last is None else (*first, last)) if first else study


def _family_putter(key: str) -> Callable[[Study, Family], Study]:
    """One family's parameter means something else in another, so each starts from its usual one."""
    return lambda study, family: with_value(
        study, key, Spending(family, -4.0 if family == "hwang-shih-decani" else None)
    )
