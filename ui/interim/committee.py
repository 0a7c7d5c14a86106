"""The fields in which the committee sets the guided design's selection itself."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from core.study.model import Look, Study
from ui.editing import value_at, with_value
from ui.forms.fields import CheckField, ChoiceField
from ui.forms.form import Form
from ui.widgets.panes import Column

_LOOK = "looks.1"
_WHO = {"rule": "By the plan's rule", "committee": "The committee's own"}


class CommitteeRows:
    """Who selects, the subgroups that they keep, and why."""

    def __init__(self, form: Form, names: Sequence[str]) -> None:
        self._form, self._names = form, tuple(names)
        self._by_rule: tuple[str, ...] = ()
        self._set_aside = Look()  # the committee's entries, in case the user switches back
        self.who = form.field(
            f"{_LOOK}.who",
            "Selection",
            ChoiceField(_WHO),
            "The committee may keep other subgroups than the rule does. The error rate holds for any selection.",
            get=lambda study: "rule" if _look(study).keep is None else "committee",
            put=self._with_chooser,
        )
        self.keep = {name: CheckField(name) for name in names}
        boxes = Column(*self.keep.values())
        boxes.box.setSpacing(2)
        form.add(f"{_LOOK}.keep", "Keep", boxes, "The subgroups that the committee keeps.")
        for name, box in self.keep.items():
            box.setAccessibleName(f"Keep {name}")
            form.bind(f"{_LOOK}.keep", box, partial(_is_kept, name), partial(self._with_kept, name))
        self.reason = form.text(
            f"{_LOOK}.reason", "Reason", "It is recorded with the look, and stands in the closed report."
        )

    def show(self, look: Look, offered: bool, by_rule: Sequence[str]) -> None:
        """A choice that the design does not allow stays in sight, so that it can be undone."""
        self._by_rule, chosen = tuple(by_rule), look.keep is not None
        self._form.set_visible(f"{_LOOK}.who", offered or chosen)
        for key in ("keep", "reason"):
            self._form.set_visible(f"{_LOOK}.{key}", chosen)

    def _with_chooser(self, study: Study, who: str) -> Study:
        look, old = _look(study), self._set_aside
        self._set_aside = look
        if who == "rule":
            return with_value(study, _LOOK, replace(look, keep=None, reason=""))
        keep = old.keep or self._by_rule or self._names
        return with_value(study, _LOOK, replace(look, keep=keep, reason=old.reason))

    def _with_kept(self, changed: str, study: Study, kept: bool) -> Study:
        keep = tuple(name for name in self._names if (kept if name == changed else _is_kept(name, study)))
        return with_value(study, _LOOK, replace(_look(study), keep=keep))


def _look(study: Study) -> Look:
    return value_at(study, _LOOK) or Look()


def _is_kept(name: str, study: Study) -> bool:
    return name in (_look(study).keep or ())
