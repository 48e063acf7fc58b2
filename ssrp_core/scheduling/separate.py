"""What the schools' own runs cost if no bus is shared."""

import numpy as np

from ssrp_core.scheduling.problem import District
from ssrp_core.scheduling.tables import COST


def separate_buses(district: District) -> tuple[int, float]:
    """The buses and the cost. Each takes the cheapest type that fits, from the handiest yard.

    A school's buses drive both its halves, the fullest run of one with the fullest of the other.
    """
    vehicles, buses, cost = district.vehicles, 0, 0.0
    for school in district.schools:
        prices = np.zeros((len(school.halves), max(len(half.runs) for half in school.halves)))
        for row, half in zip(prices, school.halves, strict=True):
            left = ~half.must_ride
            for index, run in enumerate(half.runs):
                riders, sites = (
                    [r for _, aboard in run for r in aboard],
                    [*(at for at, _ in run), -1],
                )
                fits = vehicles.seats >= school.seats[riders].sum()
                fits &= vehicles.chairs >= school.chairs[riders].sum()
                row[index] = vehicles.price[fits].min(initial=vehicles.price.max())
                yards = half.leads[sites[0], len(half.origins) :, COST] + half.homes[:, COST]
                cost += half.drives[sites[:-1], sites[1:], COST].sum(dtype=float)
                cost += float(yards.min()) if len(yards) else 0.0
                left[riders] = False
            cost += half.skip_price[left].sum()
        buses, cost = buses + prices.shape[1], cost + np.sort(prices).max(axis=0).sum()
    return buses, float(cost)
