"""Which patients move Z the most, and would leaving out any one change the decision?"""

from collections import Counter
from collections.abc import Sequence

from core.diagnostics.findings import Finding, Guide, Plot, Series
from core.diagnostics.leave_out import Omission, Retaker
from core.diagnostics.situation import NotChecked, Situation, number
from core.monitoring.look import LookResult
from core.problems import Notice
from core.study.methods import METHOD_NAMES
from core.study.populations import NONE, population_words
from core.words import counted, listed

KEY, TITLE = "influence", "Does the decision rest on one patient?"

SHOWN = 10


def check(situation: Situation) -> Finding:
    if situation.look is None:
        raise NotChecked("There is no decision to test.")
    retaker = Retaker(situation, situation.look)
    base = retaker.retaken({})
    if base is None or base.method != situation.look.method or outcome(base) != outcome(situation.look):
        raise NotChecked("These data no longer give the decision that was recorded, so it cannot be tested.")
    omissions = list(retaker.omissions(base))
    largest = sorted((o for o in omissions if o.change is not None), key=lambda o: -abs(o.change or 0))[
        :SHOWN
    ]
    decisive = [omission for omission in omissions if outcome(omission.look) != outcome(base)]
    patients = len(situation.followed)
    screened = len(omissions) < patients

    notices: tuple[Notice, ...] = ()
    if decisive:
        # Warnings travel further than the closed report, so they name no patient.
        message = _changes(base, decisive, screened)
        notices = (Notice("decision-rests-on-one-patient", message),)
        decisive.sort(key=lambda omission: -abs(omission.change or 0))
        named = [omission.patient for omission in decisive[:5]]
        rest = [f"{len(decisive) - len(named)} more"] if len(decisive) > len(named) else []
        sentences = [f"Yes, on {listed(named + rest)}. {message}"]
    else:
        who = "of the patients tried" if screened else f"of the {patients:,} patients"
        sentences = [f"No. The decision and the selection stay the same without any one {who}."]
    if largest:
        moves = (
            f"{o.patient} ({_signed(o.change or 0)} in {population_words(o.population)})" for o in largest[:3]
        )
        sentences.append(f"Z moves most without {listed(moves)}.")
    if failed := sum(omission.change is None for omission in omissions):
        lacking = "Z" if situation.traits.score_test else "estimate"
        sentences.append(f"{METHOD_NAMES[base.method]} has no {lacking} in {failed:,} of these refits.")
    if base.guided_selection and base.guided_selection.reason is not None:
        sentences.append("The committee's own selection was held fixed.")
    if screened:
        sentences.append(
            f"Of the {patients:,} patients, only the {len(omissions)} whom an approximation ranks as most "
            "influential were left out and refitted."
        )
    return Finding(KEY, TITLE, " ".join(sentences), notices, (_plot(largest),) if largest else ())


def outcome(look: LookResult | None) -> str:
    """What the committee would do; equal outcomes have equal words."""
    if look is None:
        return "no decision"
    if look.selected == NONE:
        return "a stop with no subgroup selected"
    action = "continuing" if look.decision == "continue" else f"a stop for {look.decision}"
    return f"{action} in {population_words(look.selected)}"


def _changes(base: LookResult, decisive: Sequence[Omission], screened: bool) -> str:
    counts = Counter(outcome(omission.look) for omission in decisive)
    others = listed(
        f"to {words} for {'at least ' * screened}{counted(count, 'patient')}"
        for words, count in counts.most_common()
    )
    return (
        f"Leaving out a single patient changes the result from {outcome(base)} {others}. The decision stands, "
        "but it is a close one: make sure that the data behind it are right."
    )


def _signed(change: float) -> str:
    return ("+" if change > 0 else "") + number(change)


def _plot(largest: Sequence[Omission]) -> Plot:
    series = []
    for population in dict.fromkeys(omission.population for omission in largest):
        own = {float(x): o.change or 0.0 for x, o in enumerate(largest) if o.population == population}
        series.append(Series(f"Z in {population_words(population)}", "bars", tuple(own), tuple(own.values())))
    names = tuple(omission.patient for omission in largest)
    title = "The patients who move Z most"
    return Plot(title, "Patient left out", "Change in Z", tuple(series), (Guide("y", 0.0),), names)
