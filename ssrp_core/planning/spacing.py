"""Keep stops apart, by offering the solver only places that are far enough from each other."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from ssrp_core.base.arrays import Flags, Floats, Ints

_FEW_CORNERS = 6


class Spacing:
    """By vertex: the places that are `open` to walkers, and those that are too near to one."""

    def __init__(self, xy: Floats, least_m: float) -> None:
        self._xy, self._least_m, self._tree = xy, least_m, KDTree(xy, balanced_tree=False)
        self.open: Flags = np.zeros(len(xy), bool)
        self._crowded = np.zeros(len(xy), bool)

    def allows(self, vertices: Ints) -> Flags:
        """Those that are open, or could be."""
        return np.asarray(self.open[vertices] | ~self._crowded[vertices])

    def take(self, vertex: int) -> None:
        """Open a place, crowded or not."""
        self.open[vertex] = True
        if self._least_m:
            self._crowded[self._tree.query_ball_point(self._xy[vertex], self._least_m + 1)] = True

    def take_most(self, wanted: Sequence[Ints], merit: Floats) -> None:
        """One corner for each household that has few, then all that fit, the most useful first."""
        if not wanted:
            return
        merit = merit * np.bincount(np.concatenate(wanted), minlength=len(merit))
        for corners in sorted((few for few in wanted if len(few) <= _FEW_CORNERS), key=len):
            if len(free := corners[self.allows(corners)]) and not self.open[free].any():
                self.take(free[merit[free].argmax()])
        for vertex in np.argsort(-merit, kind="stable")[: np.count_nonzero(merit)].tolist():
            if not self._crowded[vertex]:
                self.take(vertex)
