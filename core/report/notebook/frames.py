"""Results as DataFrames whose columns are the keys of their JSON. A nested key is joined to its parent by a dot."""

from collections.abc import Iterable, Mapping

import pandas as pd

from core.design.design import Design
from core.report.json_output import Json, analysis_json, design_json, fit_json
from core.report.simulation.json_output import simulation_json, stress_json
from core.simulation.results import Simulation, Stress
from core.workflow.results import Analysis, Fit

_BY_LOOK = ("events", "events_exact", "spending_time", "efficacy", "futility", "alpha_spent", "information")


def fit_frame(fit: Fit) -> pd.DataFrame:
    populations = fit_json(fit)["populations"]
    return _frame(populations.values(), pd.Index(list(populations), name="population"))


def design_frame(design: Design) -> pd.DataFrame:
    content = design_json(design)
    columns = _flat({key: content[key] for key in (*_BY_LOOK, "candidates") if key in content})
    rows = [
        {key: values[k] for key, values in columns.items() if isinstance(values, list | tuple)}
        for k in range(design.looks)
    ]
    return _frame(rows, pd.RangeIndex(1, design.looks + 1, name="look"))


def analysis_frame(analysis: Analysis) -> pd.DataFrame:
    """With the selected population's estimate in place of every population's."""
    rows = []
    for look in analysis_json(analysis)["looks"]:
        selected = look["populations"].get(look["selected"], {})
        own = {
            key: value for key, value in look.items() if key not in ("populations", "methods", "plain_cox")
        }
        rows.append(own | {key: selected.get(key) for key in ("estimate", "se")})
    return _frame(rows, pd.RangeIndex(1, len(rows) + 1, name="look"))


def simulation_frame(simulation: Simulation) -> pd.DataFrame:
    methods = simulation_json(simulation)["methods"]
    return _frame(map(_without_design, methods.values()), pd.Index(list(methods), name="method"))


def stress_frame(stress: Stress) -> pd.DataFrame:
    rows = {
        (world, method): _without_design(summary)
        for world, content in stress_json(stress)["worlds"].items()
        for method, summary in content["methods"].items()
    }
    return _frame(rows.values(), pd.MultiIndex.from_tuples(list(rows), names=["world", "method"]))


def _without_design(summary: Json) -> Json:
    return {key: value for key, value in summary.items() if key != "design"}


def _frame(rows: Iterable[Json], index: pd.Index) -> pd.DataFrame:
    """What is missing is nan, so that a column of numbers stays one even when it has none."""
    flat = [_flat(row) for row in rows]
    parents = {key.partition(".")[0] for row in flat for key in row if "." in key}
    filled = [
        {key: float("nan") if value is None else value for key, value in row.items() if key not in parents}
        for row in flat
    ]
    return pd.DataFrame(filled, index=index)


def _flat(content: Json) -> Json:
    flat: Json = {}
    for key, value in content.items():
        if isinstance(value, Mapping):
            flat |= {f"{key}.{inner}": item for inner, item in _flat(dict(value)).items()}
        else:
            flat[key] = value
    return flat
