"""The amendments that the recorded looks rule out."""

from core.design.design import Design
from core.problems import InputError
from core.record.project import Project
from core.study.kinds import KINDS
from core.study.methods import METHOD_NAMES, benefit_sign
from core.study.model import Study
from core.study.plan import fallback_of
from core.words import counted


def check_basis(project: Project, study: Study) -> None:
    """Refuse an amendment under which the recorded looks would mean something else."""
    if not project.looks:
        return
    last, plan = project.looks[-1], study.analysis
    then = project.plans[last.plan - 1].study
    if study.design.kind != then.design.kind:
        raise InputError(
            f"Look 1 is recorded under the {KINDS[then.design.kind].label.lower()} design, whose selection and "
            "boundaries no other kind of design can go on from. Put the kind back.",
            "design.kind",
        )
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


def check_design(project: Project, design: Design) -> None:
    if not project.looks:
        return
    last = project.looks[-1].result
    if design.looks <= last.number:
        raise InputError(
            f"The trial goes on after {counted(last.number, 'recorded look')}, so the plan needs at least "
            f"{last.number + 1}. Keep more extra looks.",
            "design.timing",
        )
    if design.candidates:
        share = design.candidates[last.selected].share if last.selected in design.candidates else 0.0
        if share * design.boundary_alpha <= last.alpha_spent:
            raise InputError(
                f"The trial goes on in {last.selected}, whose test has already spent an α of "
                f"{last.alpha_spent:.3g}. Keep that population's share of α above this.",
                "design.alpha_shares",
            )
    if design.boundary_alpha <= last.alpha_spent:
        raise InputError(
            f"The recorded looks have already spent an α of {last.alpha_spent:.3g}. Keep α above that.",
            "design.alpha",
        )
    futile = (look for look in project.looks if look.result.decision == "futility")
    crossed = next((look for look in futile if look.result.may_go_on), None)
    if crossed and design.futility_rule == "binding":
        raise InputError(
            f"Look {crossed.number} crossed its futility bound, so a binding rule would have ended the trial. "
            "Keep it non-binding.",
            "design.futility",
        )
