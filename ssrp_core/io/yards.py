"""The yards that the rows of a list of buses name."""

from collections import Counter, defaultdict

from ssrp_core.io.tables.locations import near, read_places, usual_place
from ssrp_core.io.tables.sheet import Table, is_blank
from ssrp_core.io.tables.values import BadCell
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.fleet import Yard
from ssrp_core.model.roster import LatLon


def read_yards(table: Table) -> tuple[list[Yard | BadCell | None], list[Finding]]:
    """Each row's. One row may give the place for all of a name, and one name means one place."""
    places, swapped = _unswapped(table)
    spelt, at_of = dict[str, str](), defaultdict[str, Counter[LatLon]](Counter)
    typed = ("" if is_blank(text) else " ".join(text.split()) for text in table.column("yard"))
    names = [spelt.setdefault(text.casefold(), text) for text in typed]
    for name, at in zip(names, places, strict=True):
        at_of[name].update([at] if isinstance(at, tuple) else [])
    yards: dict[tuple[str, LatLon | None], Yard] = {}
    notes, taken = [finding("yards_swapped", rows=swapped)] * bool(swapped), set(names)
    for name, counts in at_of.items():
        for number, (at, _) in enumerate(counts.most_common(), start=1):
            own = name
            while not own or (own in taken and (number > 1 or not name)):
                own, number = f"{name or 'Yard'} {number}", number + 1
            taken.add(own)
            yards[name, at] = Yard(name=own, lat=at[0], lon=at[1])
            if name:
                yards.setdefault((name, None), yards[name, at])
        if name and len(counts) > 1:
            notes.append(finding("yard_apart", yard=name, places=len(counts)))
        elif name and not counts:
            notes.append(finding("yard_unplaced", yard=name, buses=names.count(name)))
    rows = zip(names, places, strict=True)
    return [at if isinstance(at, BadCell) else yards.get((name, at)) for name, at in rows], notes


def _unswapped(table: Table) -> tuple[list[LatLon | BadCell | None], list[int]]:
    places, rows = read_places(table), []
    if anchor := usual_place([at for at in places if isinstance(at, tuple)]):
        belongs = near(anchor)
        for index, (row, at) in enumerate(zip(table.rows, places, strict=True)):
            if isinstance(at, tuple) and (abs(at[0]) > 90 or belongs(at[::-1]) > belongs(at)):
                places[index] = at[1], at[0]
                rows.append(row)
    return places, rows
