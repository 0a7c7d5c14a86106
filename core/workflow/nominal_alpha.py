"""Finding by simulation the α that a threshold design's boundaries must spend to hold the real one."""

import math
from dataclasses import dataclass, replace

from core.problems import Cancelled, InputError, Notice, Progress, no_progress, part_of
from core.simulation.results import Measured
from core.simulation.scenario import allocation_notices, scenario_of, without_effects
from core.study.kinds import KINDS
from core.study.model import Study
from core.workflow.design import design_study
from core.workflow.simulate import simulate_study, with_settled_design

# These measure an error rate of 0.025 with a standard error of 0.0005.
TRIALS = 100_000
_FEWEST_ERRORS = 100


@dataclass(frozen=True)
class NominalAlpha:
    alpha: float
    nominal_alpha: float | None  # None if the design holds α as it is
    before: Measured  # the error rate with no effect, when the boundaries spend α
    after: Measured  # when they spend the nominal α, in trials that the search did not see
    trials: int  # in each simulation
    notices: tuple[Notice, ...]


def find_nominal_alpha(
    study: Study, progress: Progress = no_progress, threads: int | None = None, trials: int = TRIALS
) -> NominalAlpha:
    """For the planned method, under the study's scenario with every effect of treatment taken out."""
    alpha, seed = study.design.alpha, study.simulation.seed
    if "nominal_alpha" not in (kind := KINDS[study.design.kind]).own_keys:
        raise InputError(
            f"The {kind.label.lower()} design has no nominal α: its boundaries spend α itself.", "design.kind"
        )
    blank = without_effects(scenario_of(study))
    study = replace(study, design=replace(study.design, nominal_alpha=None))
    settled = with_settled_design(study, design_study(study, lambda share, doing: progress(0, doing)))
    if trials * alpha < _FEWEST_ERRORS:
        raise InputError(
            f"So few trials cannot measure an error rate of {alpha:g}. Ask for at least "
            f"{math.ceil(_FEWEST_ERRORS / alpha):,}.",
            "simulation.trials",
        )

    def error_rate(step: int, nominal: float | None, seed: int) -> Measured:
        settings = replace(study.simulation, methods=(), trials=trials, seed=seed)
        null = replace(
            settled,
            design=replace(settled.design, nominal_alpha=nominal),
            scenario=blank,
            simulation=settings,
        )
        part = part_of(progress, step / 3, (step + 1) / 3)
        title = f"Spending {nominal or alpha:.4g}"
        found = simulate_study(
            null, lambda share, doing: part(share, f"{title}: {doing}"), threads
        ).simulation
        if found.partial:
            raise Cancelled
        return found.methods[study.analysis.method].fwer

    notices, before = allocation_notices(study), error_rate(0, None, seed)
    if not before.value or before.value <= alpha:
        return NominalAlpha(alpha, None, before, before, trials, notices)
    # Aiming at α itself would leave the real rate above it half of the time.
    aim = alpha - math.sqrt(alpha * (1 - alpha) / trials)
    # The real rate is close to a power of the nominal one, so one correction and one refinement find it.
    guess = alpha * aim / before.value
    at_guess = error_rate(1, guess, seed).value or aim
    exponent = math.log(before.value / at_guess) / math.log(alpha / guess)
    nominal = _rounded_down(min(guess * (aim / at_guess) ** (1 / min(max(exponent, 0.5), 1.5)), alpha))
    after = error_rate(2, nominal, seed ^ 1)
    if after.exceeds(alpha):
        message = (
            "In new trials the error rate is still more than three standard errors above α. Search again with "
            "more trials."
        )
        notices += (Notice("error-rate-above-alpha", message, prominent=True),)
    return NominalAlpha(alpha, nominal, before, after, trials, notices)


def _rounded_down(value: float) -> float:
    """To the three significant digits that a protocol states."""
    scale = 10 ** (2 - math.floor(math.log10(value)))
    return math.floor(value * scale) / scale
