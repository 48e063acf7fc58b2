"""The routes that the search meets, fed back to the paper's cover ILP."""

import numpy as np

from ssrp_core.base.arrays import Ints
from ssrp_core.routing.clock import Clock
from ssrp_core.routing.paper.cover import cheapest_cover
from ssrp_core.routing.paper.relaxation import CoverModel
from ssrp_core.routing.paper.trips import Tree
from ssrp_core.routing.search.lane import Layout, MetRoute
from ssrp_core.routing.search.tables import Tables

_MOST_ROUTES = 1500
_ROUTES_IN_FOCUS = 200
_ILP_COLUMNS = (300,)
_MOST_RIDERS_UNTIMED = 100  # past this the ILP can take long, so it needs a clock to end it


class RoutePool:
    """For each set of riders, the cheapest route met. The oldest make way for the newest."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._routes: dict[bytes, MetRoute] = {}

    def add(self, routes: list[MetRoute]) -> None:
        """A set of riders that is met again counts as new, and keeps its cheaper route."""
        for route in routes:
            key = np.sort(route.riders).tobytes()
            known = self._routes.pop(key, route)
            self._routes[key] = known if known.cost < route.cost else route
        for key in list(self._routes)[:-_MOST_ROUTES]:
            del self._routes[key]

    def sites(self) -> Ints:
        """Those of the newest routes."""
        newest = list(self._routes.values())[-_ROUTES_IN_FOCUS:]
        return np.concatenate([np.empty(0, np.int64), *(route.sites for route in newest)])

    def move_to(self, tables: Tables) -> None:
        """Number the sites as other tables do. A route with a site that they lack is dropped."""
        number = np.searchsorted(tables.site_id, self._tables.site_id)
        known = np.isin(self._tables.site_id, tables.site_id)
        self._tables = tables
        self._routes = {
            key: route._replace(sites=number[route.sites])
            for key, route in self._routes.items()
            if known[route.sites].all()
        }

    def recombine(self, max_buses: int | None, clock: Clock) -> Layout:
        """The cheapest set of pooled routes. A rider on two of them is listed on both."""
        routes = list(self._routes.values())
        tree = Tree.of([r.riders.tolist() for r in routes], [r.cost for r in routes])
        model = CoverModel(tree, self._tables.skip_price, self._tables.bus_cost, 1.0, max_buses)
        affordable = clock.remaining_s < np.inf or len(model.skip_price) <= _MOST_RIDERS_UNTIMED
        chosen = cheapest_cover(model, clock, ilp_columns=_ILP_COLUMNS * affordable).trips
        last: Ints = np.flatnonzero(np.isfinite(tree.distance_m))
        return [(routes[i].sites, routes[i].riders) for i in np.searchsorted(last, chosen)]
