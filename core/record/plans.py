"""Locking the plan, and amending it; see docs/projects.md."""

from dataclasses import replace

from core.design.design import Design
from core.estimation.fit import options_of
from core.problems import InputError, Progress, no_progress
from core.record.changes import plan_changes, rule_changes, rule_of
from core.record.layout import with_frozen
from core.record.log import Entry
from core.record.project import Plan, Project
from core.record.project_results import View
from core.study.methods import METHOD_NAMES, benefit_sign
from core.study.model import Study
from core.study.plan import fallback_of
from core.workflow.simulate import with_settled_design


def next_plan(project: Project, study: Study, progress: Progress = no_progress) -> Plan:
    """The plan that locking or amending to `study` would give. Raises InputError if it cannot be."""
    old, seen = project.plan, project.first_unblinding
    if old and not plan_changes(old.study, study):
        raise InputError("The plan is locked already, and this study does not change it.")
    if project.ended:
        raise InputError(
            "The trial has ended, so its plan can no longer be amended. Changes stay exploration."
        )
    _check_basis(project, study)
    fallback_of(study.analysis)
    options_of(study.analysis)
    design = View(project, study).bare_design(progress)
    _check_design(project, design)
    settled = with_settled_design(study, design)
    if old:
        changed = rule_changes(rule_of(old.study), rule_of(settled))
    else:
        changed = rule_changes(seen.rule, rule_of(study)) if seen else []
    return Plan(
        number=len(project.plans) + 1,
        study=Study(design=settled.design, analysis=study.analysis, scenario=study.scenario),
        design=design,
        after_looks=len(project.looks),
        changes=tuple(plan_changes(old.study, settled)) if old else (),
        after_unblinding=seen is not None,
        unguarded=tuple(changed) if seen else (),
    )


def lock(project: Project, progress: Progress = no_progress) -> Project:
    if project.plan:
        raise InputError("The plan is locked already. Amend it to change it.")
    plan = next_plan(project, project.study, progress)
    text = f"Locked the plan: {in_words(plan.design)}."
    if plan.after_unblinding:
        since = f"the {', '.join(plan.unguarded)} had" if plan.unguarded else "the plan had not"
        text += f" Unblinded results had been seen, and {since} changed since."
    return _in_force(project, project.study, plan, Entry("locked", text))


def amend(project: Project, study: Study, reason: str, progress: Progress = no_progress) -> Project:
    """Put the plan of `study` in force."""
    if project.plan is None:
        raise InputError("The plan is not locked, so it needs no amendment. Change it, then lock it.")
    if not reason.strip():
        raise InputError("An amendment needs a reason. Say why the plan changes.")
    plan = next_plan(project, study, progress)
    if not plan.changes:
        raise InputError("Calibrating again gives the plan that is in force, so there is nothing to amend.")
    text = f"Amendment {plan.number - 1}: {'; '.join(plan.changes)}. Now {in_words(plan.design)}."
    text += f" Unblinded results had {'' if plan.after_unblinding else 'not '}been seen."
    if project.looks and {"threshold", "prevalence"} & set(plan.unguarded):
        text += " The selection has been made, so later looks keep the threshold and prevalence of look 1."
    return _in_force(project, study, plan, Entry("amended", text, reason.strip()))


def _in_force(project: Project, study: Study, plan: Plan, entry: Entry) -> Project:
    if plan.unguarded:
        entry = replace(entry, text=f"{entry.text} Type I error not guaranteed.")
    return with_frozen(project, plan, entry).with_study(replace(study, design=plan.study.design))


def in_words(design: Design) -> str:
    events = ", ".join(map(str, design.events))
    m = ", ".join(f"{value:.4g}" for value in design.events_per_information)
    return (
        f"{METHOD_NAMES[design.method]}; looks at {events} events; threshold {design.threshold:.3f}; "
        f"m {m}; maximum information {design.max_information:.4g}"
    )


def _check_basis(project: Project, study: Study) -> None:
    """Refuse an amendment under which the recorded looks would mean something else."""
    if not project.looks:
        return
    last, plan = project.looks[-1], study.analysis
    then = project.plans[last.plan - 1].study
    if study.design.subgroups != then.design.subgroups:
        raise InputError(
            "Look 1 is recorded with its subgroups, so they cannot be renamed, reordered or changed. Put them "
            f"back: {', '.join(then.design.subgroups)}.",
            "design.subgroups",
        )
    if benefit_sign(plan.method) != benefit_sign(last.result.method):
        raise InputError(
            f"The recorded looks used {METHOD_NAMES[last.result.method]}, and {METHOD_NAMES[plan.method]} "
            "estimates on another scale. Choose a method on the same scale.",
            "analysis.method",
        )
    if fallback_of(plan) == last.result.method == then.analysis.method:
        raise InputError(
            f"Look {last.number} used {METHOD_NAMES[last.result.method]}. As the fallback it would stay in use, "
            'and the new method would never be tried. Choose another fallback, or "none".',
            "analysis.fallback",
        )


def _check_design(project: Project, design: Design) -> None:
    if not project.looks:
        return
    last = project.looks[-1].result
    if design.looks <= last.number:
        raise InputError(
            f"{last.number} looks are recorded and the trial goes on, so the plan needs at least "
            f"{last.number + 1}. Keep more extra looks.",
            "design.timing",
        )
    if design.alpha <= last.alpha_spent:
        raise InputError(
            f"The recorded looks have already spent an α of {last.alpha_spent:.3g}. Keep α above that.",
            "design.alpha",
        )
    crossed = next((look for look in project.looks if look.result.decision == "futility"), None)
    if crossed and design.futility_rule == "binding":
        raise InputError(
            f"Look {crossed.number} crossed its futility bound, so a binding rule would have ended the trial. "
            "Keep it non-binding.",
            "design.futility",
        )
