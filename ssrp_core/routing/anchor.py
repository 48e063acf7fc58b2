"""The plan that is running, and the price of departing from it."""

from typing import NamedTuple

import numpy as np

from ssrp_core.base.arrays import Floats, Ints

# A pickup that moves by this much costs the whole price, and one that moves less its cube.
WHOLE_SHIFT_S = 900.0


class Anchor(NamedTuple):
    """By rider, how they travel now: -1, or NaN, for one who is on no bus.

    A student pays `price` for a new stop, again for a new bus, and up to once more for a new time.
    A tour counts as the bus that most of its students are on now.
    """

    price: float
    place: Ints
    run: Ints
    ride_s: Floats

    def of_riders(self, riders: Ints) -> "Anchor":
        """Only these riders, numbered from 0."""
        return Anchor(self.price, self.place[riders], self.run[riders], self.ride_s[riders])

    def cost(self, riders: Ints, seats: Ints, places: Ints, rides_s: Floats) -> float:
        """For one tour. The arrays say who is aboard, and where and when each boards."""
        was = self.of_riders(riders)
        known = was.run >= 0
        by_run = np.bincount(was.run[known], seats[known], minlength=1)
        moved = seats[known & (was.place != places)].sum() + by_run.sum() - by_run.max()
        shift = np.minimum(1, np.abs(rides_s - was.ride_s)[known] / WHOLE_SHIFT_S) ** 3
        return self.price * float(moved + seats[known] @ shift)
