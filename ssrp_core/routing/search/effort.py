"""How much to search."""

from dataclasses import dataclass

PATIENCE_WITH_A_BUDGET = 6


@dataclass(frozen=True, kw_only=True)
class SearchOptions:
    """The same seed, workers and iterations give the same plan, if time does not run out."""

    seed: int = 0
    workers: int = 1
    iterations: int | None = None  # for each worker
    patience: int = 3  # rounds in a row without a gain, each twice as long, before it stops
    follow_routes: bool = True  # where sites are too many, favour those near the best routes
