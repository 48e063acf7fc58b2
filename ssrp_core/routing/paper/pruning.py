"""Choose β and γ to suit a school: the least pruning that keeps the trip list quick."""

import math
from bisect import bisect_left

from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.shareability import Network, prune
from ssrp_core.routing.paper.trips import count_trips

COMFORTABLE_TRIPS = 150_000
# Below β = 1 a stop is matched with less than a busload, and the buses run part empty.
_BETAS = (1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2.0, 2.2, 2.5, 3.0, 3.5, 4.0, math.inf)
_GAMMAS = (0.0, 0.1, 0.2, 0.3, 0.4)


def choose_pruning(
    network: Network, beta: float | None, gamma: float | None, *, budget: int, clock: Clock
) -> tuple[float, float]:
    """Fill in whichever of β and γ is not given."""
    if beta is not None and gamma is not None:
        return beta, gamma
    if beta is not None:
        ladder = [(beta, value) for value in _GAMMAS]
    elif gamma is not None:
        ladder = [(value, gamma) for value in _BETAS]
    else:
        ladder = [(_BETAS[0], value) for value in _GAMMAS[:3]]
        ladder += [(value, _GAMMAS[3]) for value in _BETAS]
    most = min(budget, COMFORTABLE_TRIPS)

    def too_many(rung: tuple[float, float]) -> bool:
        pruned = prune(network, beta=rung[0])
        return count_trips(pruned, gamma=rung[1], most=most, clock=clock) > most

    chosen = ladder[max(0, bisect_left(ladder, True, key=too_many) - 1)]
    # With no edge pruned, γ has no gaps to allow.
    return (chosen[0], 0.0) if math.isinf(chosen[0]) and gamma is None else chosen
