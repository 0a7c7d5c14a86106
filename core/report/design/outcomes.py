"""Exact operating characteristics, in sentences and tables."""

from core.design.design import Design
from core.design.threshold.characteristics import Characteristics, ErrorPlane, characteristics
from core.report.numbers import MISSING, count, percent, plain, probability
from core.report.sentences import effect_words, population_label
from core.report.tables import Table


def outcome_sentence(design: Design, found: Characteristics) -> str:
    return (
        f"Efficacy is shown in {percent(found.reject_any)} of trials, and rightly so in "
        f"{percent(found.overall_power)}. The family-wise error is {probability(found.fwer)}"
        f"{', if futility is never obeyed' if design.futility_rule == 'non-binding' else ''}. "
        f"A trial has {count(found.expected_events)} events on average.{nominal_proviso(design)}"
    )


def nominal_proviso(design: Design) -> str:
    """With a leading space. Integration takes Z to be normal, and a nominal α is there because it is not."""
    return (design.boundary_alpha != design.alpha) * (
        f" These error rates are nominal, as the boundaries spend {plain(design.boundary_alpha)}. The real ones "
        "are higher, and come from simulation."
    )


def population_table(found: Characteristics) -> Table:
    rows = [
        (
            population_label(name),
            percent(share),
            percent(found.rejection[name]) if name in found.rejection else MISSING,
        )
        for name, share in found.selection.items()
    ]
    return Table("By population", ("Population", "Selected", "Efficacy shown"), rows)


def stopping_table(found: Characteristics) -> Table:
    stops = zip(found.stop_efficacy, found.stop_futility, strict=True)
    rows = [
        (str(look), percent(efficacy), percent(futility))
        for look, (efficacy, futility) in enumerate(stops, 1)
    ]
    return Table("Stopping at each look", ("Look", "With efficacy", "Without"), rows)


def error_sentence(design: Design, plane: ErrorPlane) -> tuple[str, bool]:
    """The sentence, and whether the error exceeds α by more than the integration's own error."""
    exceeds = plane.highest > design.alpha * (1 + 1e-4)
    first, second = (
        f"{effect_words(design.method, benefit)} in {name}"
        for name, benefit in zip(plane.subgroups, plane.highest_at, strict=True)
    )
    rest = " The other subgroups have no effect." if len(design.subgroups) > 2 else ""
    verdict = "exceeds" if exceeds else "is within"
    return (
        f"The highest family-wise error on this plane is {plain(plane.highest, 4)}, with {first} and {second}. "
        f"That {verdict} α = {plain(design.alpha)}.{rest}{nominal_proviso(design)}"
    ), exceeds


def exact_table(design: Design) -> Table:
    """Under the design alternative, and with no effect anywhere."""
    both = [
        characteristics(design, benefit) for benefit in (design.alternative, [0.0] * len(design.subgroups))
    ]
    rows = [
        ("Efficacy shown in any population", *(percent(found.reject_any, 2) for found in both)),
        ("Family-wise error", *(percent(found.fwer, 2) for found in both)),
    ]
    for k in range(design.looks):
        rows.append((f"Ends at look {k + 1} with efficacy", *(percent(f.stop_efficacy[k], 2) for f in both)))
        rows.append((f"Ends at look {k + 1} without", *(percent(f.stop_futility[k], 2) for f in both)))
    rows.append(("Expected events, all subgroups", *(count(found.expected_events) for found in both)))
    proviso = (
        " (only the error ignores non-binding futility)" if design.futility_rule == "non-binding" else ""
    )
    return Table(
        f"Outcomes, by integration{proviso}", ("Result", "Design alternative", "No effect anywhere"), rows
    )
