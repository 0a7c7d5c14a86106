"""The table of the kinds of design: what each is called, and which keys it reads."""

from dataclasses import dataclass

from core.study.methods import Kind


@dataclass(frozen=True, kw_only=True)
class KindTraits:
    label: str
    suits: str  # when to choose it, in a sentence
    own_keys: tuple[str, ...]  # the keys of [design] that no other kind reads
    calibrates: bool  # its events per unit of information may come from the scenario
    free_selection: bool  # any rule may select, the committee's own too, at no cost in error
    exact: bool  # its chances of selection and of success come by integration, not only by simulation
    most_subgroups: int
    most_looks: int


KINDS: dict[Kind, KindTraits] = {
    "threshold": KindTraits(
        label="Threshold",
        suits=(
            "The design of Burdon, Baird and Jaki selects and tests on one statistic. It suits a biomarker that "
            "follows a straight line and that treatment does not move."
        ),
        own_keys=("futility", "beta_spending", "nominal_alpha", "rmst_difference"),
        calibrates=True,
        free_selection=False,
        exact=True,
        most_subgroups=4,
        most_looks=5,
    ),
    "guided": KindTraits(
        label="Guided",
        suits=(
            "The biomarker helps to select, and a log-rank test of survival makes the claim. It suits real "
            "ctDNA, since its error rate holds whatever the biomarker does."
        ),
        own_keys=("alpha_shares", "keep_if"),
        calibrates=False,
        free_selection=True,
        exact=False,
        most_subgroups=8,
        most_looks=20,
    ),
}

MOST_SUBGROUPS_OF_ANY = max(traits.most_subgroups for traits in KINDS.values())
