"""The types of bus on offer, and the cheapest way to give each route one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ssrp_core.base.arrays import Floats, Ints

UNLIMITED = 10**6
_MISFIT_PRICE = 1e7  # for each rider with no place: more than any bus costs


class BusTypes(NamedTuple):
    """By type of bus. `seats` counts every rider, and `chairs` those of them in wheelchairs."""

    seats: Ints
    chairs: Ints
    price: Floats
    available: Ints

    def types_for(self, loads: ArrayLike, chairs: ArrayLike) -> Ints:
        """The cheapest types that leave the fewest riders without a place.

        If there are more routes than buses, the routes left over take a type as if it were free.
        """
        cost = self.price + _MISFIT_PRICE * np.maximum(
            np.maximum(0, np.reshape(loads, (-1, 1)) - self.seats),
            np.reshape(chairs, (-1, 1)) - self.chairs,
        )
        types: Ints = cost.argmin(axis=1)
        if (np.bincount(types, minlength=len(self.seats)) > self.available).any():
            from scipy.optimize import linear_sum_assignment  # slow to import, and seldom needed

            buses = np.repeat(np.arange(len(self.seats)), np.minimum(self.available, len(types)))
            routes, chosen = linear_sum_assignment(cost[:, buses])
            types[routes] = buses[chosen]
        return types

    def price_of(self, loads: ArrayLike, chairs: ArrayLike) -> float:
        """What the buses for these routes cost; infinite if the fleet cannot run them."""
        types = self.types_for(loads, chairs)
        fits = (self.seats[types] >= loads).all() and (self.chairs[types] >= chairs).all()
        return float(self.price[types].sum()) if fits and self.spare(types).min() >= 0 else np.inf

    def spare(self, types: Ints) -> Ints:
        """By type, the buses left once routes take these types; negative if too few."""
        return np.asarray(self.available - np.bincount(types, minlength=len(self.seats)))
