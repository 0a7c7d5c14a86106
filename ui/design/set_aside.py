"""Changing the kind of design or the method, when some inputs lose their meaning with the change."""

from dataclasses import replace

from core.study.methods import TRAITS, Kind, Method, deciding_methods
from core.study.model import Study
from core.study.plan import keys_not_read
from ui.editing import Key, value_at, with_value


class SetAside:
    """A number means nothing on another scale or in another design, so it waits until its own comes back."""

    def __init__(self) -> None:
        self._by_setting: dict[object, dict[Key, object]] = {}
        self._by_kind: dict[Kind, dict[Key, object]] = {}

    def with_method(self, study: Study, method: Method) -> Study:
        old, new = _setting(study.analysis.method), _setting(method)
        if old != new:
            keys = _keys_with_a_scale(study)
            self._by_setting[old] = {key: value_at(study, key) for key in keys}
            earlier = self._by_setting.get(new, {})
            for key in keys:
                study = with_value(study, key, earlier.get(key))
        return replace(study, analysis=replace(study.analysis, method=method))

    def with_kind(self, study: Study, kind: Kind) -> Study:
        if kind == study.design.kind:
            return study
        keys = (*keys_not_read(kind), "simulation.methods", "analysis.method")
        self._by_kind[study.design.kind] = {key: value_at(study, key) for key in keys}
        earlier = self._by_kind.get(kind, {})
        method = next(
            (each for each in deciding_methods(kind) if each == earlier.get("analysis.method")),
            deciding_methods(kind)[0],
        )
        study = with_defaults(self.with_method(study, method), *keys[:-1])
        for key, value in earlier.items():
            if key != "analysis.method":
                study = with_value(study, key, value)
        return with_value(study, "design.kind", kind)

    def forget(self) -> None:
        self._by_setting.clear()
        self._by_kind.clear()


def with_defaults(study: Study, *keys: str) -> Study:
    for key in keys:
        study = with_value(study, key, value_at(Study(), key))
    return study


def _setting(method: Method) -> object:
    """Methods that agree in this can take over each other's numbers."""
    return TRAITS[method].scale, TRAITS[method].decides_in


def _keys_with_a_scale(study: Study) -> list[Key]:
    keys: list[Key] = ["design.events_per_information", "analysis.fallback"]
    for number, look in enumerate(study.looks, 1):
        keys += [f"looks.{number}.method", f"looks.{number}.keep"]
        keys += [
            ("looks", str(number), "summary", name, part)
            for name in look.summary
            for part in ("estimate", "se", "response_z")
        ]
    return keys
