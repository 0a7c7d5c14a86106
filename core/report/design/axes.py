from core.report.axes import effect_axis, on_effect_axis

__all__ = ["effect_axis", "on_effect_axis"]
