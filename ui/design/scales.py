"""Changing between a method on the log hazard ratio and one on years of RMST."""

from dataclasses import replace
from typing import Any

from core.study.methods import Method, is_ratio
from core.study.model import Study
from ui.editing import Key, value_at, with_value


class Scales:
    """A number on one scale means nothing on the other, so it is set aside until its method comes back."""

    def __init__(self) -> None:
        self._set_aside: dict[bool, dict[Key, Any]] = {}  # by whether they are RMST's

    def with_method(self, study: Study, method: Method) -> Study:
        was_rmst = not is_ratio(study.analysis.method)
        if is_ratio(method) == was_rmst:
            keys, earlier = _keys_with_a_scale(study), self._set_aside.get(not was_rmst, {})
            self._set_aside[was_rmst] = {key: value_at(study, key) for key in keys}
            for key in keys:
                study = with_value(study, key, earlier.get(key))
        return replace(study, analysis=replace(study.analysis, method=method))

    def forget(self) -> None:
        self._set_aside.clear()


def _keys_with_a_scale(study: Study) -> list[Key]:
    keys: list[Key] = ["design.events_per_information", "analysis.fallback"]
    for number, look in enumerate(study.looks, 1):
        keys.append(f"looks.{number}.method")
        keys += [
            ("looks", str(number), "summary", name, part)
            for name in look.summary
            for part in ("estimate", "se")
        ]
    return keys
