"""Colours and names that every map and chart shares."""

from ssrp_core.model.plan import Mode
from ssrp_core.report.halves import HALVES
from ssrp_core.settings.service import Direction

# From Okabe and Ito's and Paul Tol's palettes, which colour-blind readers can tell apart.
ROUTE_COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#882255", "#E69F00", "#332288", "#CC79A7", "#56B4E9",
)  # fmt: skip
_DASHES: tuple[tuple[int, ...], ...] = ((), (3, 2), (1, 2))
INK, MUTED, FAINT = "#1F2933", "#616E7C", "#CBD2D9"
BLUE, RED, GREEN = ROUTE_COLOURS[:3]

MODE_NAMES: dict[Mode, str] = {
    "bus": "By bus",
    "alternate": "Alternate mode",
    "walk": "Walks to school",
    "unserved": "Unserved",
    "not_riding": "Not riding",
}
MODE_COLOURS: dict[Mode, str] = {
    "bus": MUTED,
    "alternate": "#F0E442",
    "walk": "#FFFFFF",
    "unserved": "#000000",
    "not_riding": FAINT,
}


def mode_name(mode: Mode, direction: Direction) -> str:
    """As in `MODE_NAMES`, with a walk going the right way."""
    return f"Walks {HALVES[direction].way}" if mode == "walk" else MODE_NAMES[mode]


def route_colour(index: int) -> str:
    """The colours repeat after eight routes, where `route_dashes` tells them apart."""
    return ROUTE_COLOURS[index % len(ROUTE_COLOURS)]


def route_dashes(index: int) -> tuple[int, ...]:
    """When the colours run out they return, dashed. The lengths are in line widths."""
    return _DASHES[index // len(ROUTE_COLOURS) % len(_DASHES)]
