"""Simulation results as the JSON objects of docs/commands.md. Other programs rely on these keys."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from typing import TYPE_CHECKING, Any

from core.report.json_output import Json, design_json, warnings_json
from core.report.simulation.stress import verdict
from core.simulation.results import Measured, Simulation, Stress, StressWorld, Sweep

if TYPE_CHECKING:
    from core.workflow.nominal_alpha import NominalAlpha


def simulation_json(simulation: Simulation) -> Json:
    methods = {
        method: _each(summary, lambda found: found.value)
        | {
            "monte_carlo_se": _each(summary, lambda found: found.se),
            "true_nulls": summary.true_nulls,
            "design": design_json(simulation.designs[method]),
        }
        for method, summary in simulation.methods.items()
    }
    return {
        "trials": simulation.trials,
        "partial": simulation.partial,
        "seed": simulation.seed,
        "seconds": simulation.seconds,
        "methods": methods,
        "warnings": warnings_json(simulation.notices),
    }


def sweep_json(sweep: Sweep) -> Json:
    pairs = zip(sweep.points, sweep.results, strict=False)
    return {
        "partial": sweep.partial,
        "recalibrated": sweep.recalibrated,
        "points": [{"values": point.values} | simulation_json(result) for point, result in pairs],
        "warnings": warnings_json(sweep.notices),
    }


def stress_json(stress: Stress) -> Json:
    def world_json(name: str, world: StressWorld) -> Json:
        found = simulation_json(world.simulation)
        methods = {
            key: own | {"verdict": verdict(stress, name, key)} for key, own in found["methods"].items()
        }
        return {"benefit": world.benefit, "methods": methods, "warnings": found["warnings"]}

    return {
        "trials": stress.trials,
        "partial": stress.partial,
        "seed": stress.seed,
        "seconds": stress.seconds,
        "effect": stress.effect,
        "worlds": {name: world_json(name, world) for name, world in stress.worlds.items()},
        "warnings": warnings_json(stress.notices),
    }


def nominal_json(found: "NominalAlpha") -> Json:
    rates = {"before": found.before, "after": found.after}
    return {
        "alpha": found.alpha,
        "nominal_alpha": found.nominal_alpha,
        "trials": found.trials,
        "fwer": {key: rate.value for key, rate in rates.items()},
        "monte_carlo_se": {key: rate.se for key, rate in rates.items()},
        "warnings": warnings_json(found.notices),
    }


def _each(value: Any, pick: Callable[[Measured], float | None]) -> Any:
    if isinstance(value, Measured):
        return pick(value)
    if is_dataclass(value):
        return {
            field.name: _each(getattr(value, field.name), pick)
            for field in fields(value)
            if field.name != "true_nulls"
        }
    if isinstance(value, dict):
        return {key: _each(item, pick) for key, item in value.items()}
    return [_each(item, pick) for item in value] if isinstance(value, tuple) else value
