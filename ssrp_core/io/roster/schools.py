"""The schools that a roster's rows name."""

from collections import Counter, defaultdict
from contextlib import suppress

from ssrp_core.io.tables.locations import read_places
from ssrp_core.io.tables.sheet import Table
from ssrp_core.io.tables.values import clock_time
from ssrp_core.model.findings import Finding, finding
from ssrp_core.model.roster import LatLon, School

NO_SCHOOL = "(no school given)"


def read_schools(table: Table) -> tuple[list[str], tuple[School, ...], list[Finding]]:
    """Each row's school, the schools in the order first met, and notes."""
    typed = table.column("school")
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for text, count in Counter(typed).items():
        spellings[_key(text)][" ".join(text.split())] += count
    name_of = {key: counts.most_common(1)[0][0] for key, counts in spellings.items() if key}
    notes = []
    if "" in spellings:
        name_of[""] = NO_SCHOOL if len(name_of) > 1 else next(iter(name_of.values()), "School")
        if len(name_of) > 1:
            rows = [n for n, text in zip(table.rows, typed, strict=True) if not text]
            notes.append(finding("no_school", rows=rows, school=NO_SCHOOL))
    by_text = {text: name_of[_key(text)] for text in set(typed)}
    names = [by_text[text] for text in typed]

    places: dict[str, Counter[LatLon]] = defaultdict(Counter)
    bells: dict[str, Counter[str]] = defaultdict(Counter)
    for name, at, bell in zip(
        names, read_places(table, "school_"), table.column("bell"), strict=True
    ):
        if isinstance(at, tuple):
            places[name][at] += 1
        if bell:
            bells[name][bell] += 1
    schools = []
    for name in dict.fromkeys(names):
        lat, lon = places[name].most_common(1)[0][0] if places[name] else (None, None)
        if len({(round(a, 3), round(b, 3)) for a, b in places[name]}) > 1:
            notes.append(finding("school_place_unclear", school=name))
        times: Counter[str] = Counter()
        for text, count in bells[name].items():
            with suppress(ValueError):
                times[clock_time(text)] += count
        time = times.most_common(1)[0][0] if times else None
        if bells[name] and len(times) != 1:
            notes.append(finding("bell_unclear", school=name, bell=time))
        schools.append(School(name, lat, lon, time))
    return names, tuple(schools), notes


def _key(text: str) -> str:
    return " ".join(text.casefold().split())
