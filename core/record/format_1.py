"""What a project of format 1 said in another way, or left unsaid. Its log cannot be written again."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from core.record.analysed import look_words, mapping_words
from core.record.changes import rule_changes, rule_of, values_of, without_folders, words
from core.record.log import digest_of
from core.record.project import Project
from core.record.seen_columns import column_fixes
from core.record.values import plain
from core.study.methods import is_ratio
from core.study.model import Look, Study
from core.study.plan import depends_on_scenario, spelled_out

_SOURCE = "file sheet where id time unit decimal date_order date_origin study_day encoding header_row"
# The keys that the study's tables then had. Those of the scenario are in the order that its digest took.
_KEYS = {
    "design": (
        "subgroups prevalence alpha power selection_probability threshold log_hazard_ratio hazard_ratio "
        "rmst_difference events_per_information events futility alpha_spending beta_spending timing"
    ),
    "analysis": "method fallback ties horizon knots",
    "patients": f"{_SOURCE} join join_sheet row entry end event arm subgroup",
    "samples": f"{_SOURCE} date value transform not_detected percent visits",
    "simulation": "methods trials seed",
    "scenario": (
        "log_hazard_ratio treatment_slope association error_variance intercept_mean slope_mean "
        "intercept_variance slope_variance covariance hazard knots control_median dropout_per_year "
        "patients_per_week experimental_share max_patients visit_weeks then_every_months last_visit_years source"
    ),
}


def fixed_in(project: Project) -> dict[str, str]:
    """Its log fixed nothing, so what it analysed when it was last saved stands in for that."""
    shown = (re.search(r"the analysis of look (\d+)", entry.text) for entry in project.log if entry.unblinded)
    seen = max((int(match[1]) for match in shown if match), default=0)
    fixed = mapping_words(project.study) if project.plan or seen else {}
    fixed |= column_fixes(project.study) if seen or project.looks else {}
    for number, look in enumerate((project.study.looks or (Look(),))[:seen], 1):
        fixed |= look_words(number, look)
    return fixed


def changes_since(rule: dict[str, str], study: Study) -> list[str]:
    """How a study's plan differs from one that the log holds, in either format."""
    if "kind" in rule:
        return rule_changes(rule, rule_of(study))
    now = _rule(study)
    changed = [key for key in rule | now if rule.get(key) != now.get(key)]
    return list(dict.fromkeys(changed + rule_changes(rule_of(_as_then(study)), rule_of(study))))


def subject_then(study: Study, what: str, plans: int, digests: Sequence[Sequence[str]]) -> str | None:
    """The digest under which format 1 logged this result; None if it could not have shown it."""
    if _as_then(study) != study or any(look.keep is not None for look in study.looks):
        return None
    tables = plain(without_folders(Study(patients=study.patients, samples=study.samples, looks=study.looks)))
    for table in tables.keys() & _KEYS.keys():
        tables[table] = {key: item for key, item in tables[table].items() if key in _KEYS[table].split()}
    return digest_of([what, plans, _rule(study), tables, digests])


def _as_then(study: Study) -> Study:
    """With every later key at its default."""
    tables = {}
    for name, keys in _KEYS.items():
        if table := getattr(study, name):
            tables[name] = type(table)(**{key: getattr(table, key) for key in keys.split()})
    return replace(study, **tables)


def _rule(study: Study) -> dict[str, str]:
    design, given, plan = study.design, study.analysis, spelled_out(study)
    rule: dict[str, Any] = {
        "method": given.method,
        "fallback": given.fallback or plan.analysis.fallback,
        "ties": given.ties,
        "subgroups": design.subgroups,
        "prevalence": design.prevalence,
        "α": design.alpha,
        "power": design.power,
        "threshold": f"ψ {design.selection_probability}" if design.threshold is None else design.threshold,
        "effect": plan.rmst_difference or plan.log_hazard_ratio,
        "events per information": plan.events_per_information,
        "events": design.events,
        "futility rule": design.futility,
        "α spending": plan.alpha_spending,
        "β spending": plan.beta_spending,
        "extra looks": design.timing,
    }
    if not is_ratio(given.method):
        rule |= {"horizon": given.horizon, "knots": given.knots}
    if study.scenario and depends_on_scenario(study):
        values = values_of(study.scenario) | {"source": ""}
        values["experimental_share"] = values["experimental_share"] or 0.5
        held = (values[key] for key in _KEYS["scenario"].split())
        rule["scenario"] = digest_of(" ".join(words(value) for value in held if value is not None))
    return {key: words(value) for key, value in rule.items()}
