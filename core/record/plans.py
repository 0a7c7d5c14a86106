"""Locking the plan, and amending it; see docs/projects.md."""

from dataclasses import replace

from core.design.design import Design
from core.problems import InputError, Progress, no_progress
from core.record.analysed import Change, analysed_changes, analysed_label, mapping_words
from core.record.changes import plan_changes, rule_changes, rule_of
from core.record.format_1 import changes_since
from core.record.layout import with_frozen
from core.record.life import required
from core.record.log import Entry
from core.record.project import Plan, Project
from core.record.project_results import View
from core.record.refusals import check_basis, check_design
from core.record.standing import MARK_SENTENCE
from core.study.methods import METHOD_NAMES
from core.study.model import Study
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
    check_basis(project, study)
    design = View(project, study).bare_design(progress)
    check_design(project, design)
    settled = with_settled_design(study, design)
    if old:
        changed = rule_changes(rule_of(old.study), rule_of(settled))
    else:
        changed = changes_since(seen.rule, study) if seen else []
        changed += _labels(analysed_changes(project.fixed, study))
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
    study = project.study
    plan, changes = next_plan(project, study, progress), analysed_changes(project.fixed, study)
    text = f"Locked the plan: {in_words(plan.design)}."
    if plan.after_unblinding:
        since = f"the {', '.join(plan.unguarded)} had" if plan.unguarded else "the plan had not"
        text += f" Unblinded results had been seen, and {since} changed since."
    text += f" {_changed(changes)}" if changes else ""
    entry = Entry("locked", text, fixes=_fixes(changes) | mapping_words(study))
    return _in_force(project, study, plan, entry)


def amend(project: Project, study: Study, reason: str, progress: Progress = no_progress) -> Project:
    """Put the plan of `study` in force, and what it analyses."""
    if project.plan is None:
        raise InputError("The plan is not locked, so it needs no amendment. Change it, then lock it.")
    reason = required(reason, "An amendment")
    if project.analysed_departures(study) and not plan_changes(project.plan.study, study):
        return change_analysed(project, study, reason)
    plan = next_plan(project, study, progress)
    if not plan.changes:
        raise InputError("Calibrating again gives the plan that is in force, so there is nothing to amend.")
    text = f"Amendment {plan.number - 1}: {'; '.join(plan.changes)}. Now {in_words(plan.design)}."
    text += f" {_whether_seen(project)}"
    if project.looks and {"threshold", "prevalence", "rule for keeping a subgroup"} & set(plan.unguarded):
        text += " The selection has been made, so later looks keep the rule and the prevalence of look 1."
    return _in_force(change_analysed(project, study, reason), study, plan, Entry("amended", text, reason))


def change_analysed(project: Project, study: Study, reason: str) -> Project:
    """Take `study`, and log any way in which it changes what is analysed. A script may give no reason."""
    if entry := analysed_entry(project, study, reason):
        project = project.with_entry(entry)
    return project.with_study(study)


def analysed_entry(project: Project, study: Study, reason: str = "") -> Entry | None:
    if not (changes := project.analysed_departures(study)):
        return None
    unguarded = tuple(_labels(changes)) if project.first_unblinding else ()
    sentences = [_changed(changes), _whether_seen(project)]
    sentences += ["No reason was given."] * (not reason.strip()) + [MARK_SENTENCE] * bool(unguarded)
    tables = [change.key for change in changes if "." not in change.key]
    fixes = _fixes(changes) | mapping_words(study, tables)
    return Entry("changed", " ".join(sentences), reason.strip(), fixes=fixes, unguarded=unguarded)


def in_words(design: Design) -> str:
    events = ", ".join(map(str, design.events))
    start = f"{METHOD_NAMES[design.method]}; looks at {events} events"
    if design.candidates:
        shares = ", ".join(f"{name} {one.share:.4g}" for name, one in design.candidates.items())
        rule = " or ".join(f"{name} Z > {z:.3f}" for name, z in design.keep_if.items())
        return f"{design.traits.label} design; {start}; shares of α {shares}; keep a subgroup if {rule}"
    m = ", ".join(f"{value:.4g}" for value in design.events_per_information)
    return (
        f"{start}; threshold {design.threshold:.3f}; m {m}; maximum information {design.max_information:.4g}"
    )


def _in_force(project: Project, study: Study, plan: Plan, entry: Entry) -> Project:
    if plan.unguarded:
        entry = replace(entry, text=f"{entry.text} {MARK_SENTENCE}")
    return with_frozen(project, plan, entry).with_study(replace(study, design=plan.study.design))


def _changed(changes: list[Change]) -> str:
    return f"Changed what is analysed: {'; '.join(map(str, changes))}."


def _whether_seen(project: Project) -> str:
    return f"Unblinded results had {'' if project.first_unblinding else 'not '}been seen."


def _labels(changes: list[Change]) -> list[str]:
    return [analysed_label(change.key) for change in changes]


def _fixes(changes: list[Change]) -> dict[str, str]:
    return {change.key: change.now for change in changes}
