"""A subgroup's hazards so far, pooled over the arms, and futures drawn from them."""

from dataclasses import dataclass

import numpy as np

from core.arrays import Bools, Floats

EVENTS_PER_PIECE = 10
MOST_PIECES = 6
# Once there are that many pieces, the last is halved by events, down to this number. Left whole, it would
# give the long survivors the hazard of its early part. With fewer events, halving only adds noise.
FEWEST_IN_TAIL = 4

# Nothing is known beyond the longest follow-up. There the hazard is the last piece's, times a
# log-normal factor with this standard deviation: between 0.3 and 3, nine times in ten.
TAIL_UNCERTAINTY = 0.7


@dataclass(frozen=True)
class Hazards:
    """Events and years at risk in pieces of follow-up, and the patients lost to follow-up."""

    edges: Floats  # from 0 to the longest follow-up
    events: Floats
    exposure: Floats
    lost: int

    def years_to_event(self, followed: Floats, random: np.random.Generator) -> Floats:
        """One future, in years from entry, for patients free of the event so far; inf if they are lost first.

        The hazards are drawn afresh each time, so that the futures include their uncertainty.
        """
        rates = random.gamma(self.events + 0.5 / len(self.events)) / self.exposure
        rates = np.append(rates, rates[-1] * random.lognormal(0, TAIL_UNCERTAINTY))
        edges = np.append(self.edges, self.edges[-1] + 1000)
        cumulative = np.append(0, np.cumsum(rates * np.diff(edges)))
        reached = np.interp(followed, edges, cumulative) + random.exponential(size=len(followed))
        years = np.interp(reached, cumulative, edges)
        loss_rate = random.gamma(self.lost) / self.exposure.sum()
        return np.where(
            loss_rate * (years - followed) > random.exponential(size=len(followed)), np.inf, years
        )


def pooled_hazards(time: Floats, event: Bools, lost: Bools) -> Hazards:
    """Pieces of about equal numbers of events, and finer at the end. Someone must have some follow-up."""
    count = int(event.sum())
    pieces = min(MOST_PIECES, max(1, count // EVENTS_PER_PIECE))
    shares, beyond = list(np.arange(1, pieces) / pieces), 1 / pieces
    while pieces == MOST_PIECES and beyond * count >= 2 * FEWEST_IN_TAIL:
        beyond /= 2
        shares.append(1 - beyond)
    knots = np.quantile(time[event], shares) if shares else np.zeros(0)
    edges = np.unique(np.concatenate(([0.0], knots, [time.max()])))
    events = np.bincount(np.searchsorted(edges[1:-1], time[event]), minlength=len(edges) - 1)
    exposure = np.diff(np.minimum(time[:, None], edges).sum(axis=0))
    return Hazards(edges, events.astype(float), exposure, int(lost.sum()))
