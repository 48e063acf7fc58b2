"""Look up the addresses of rows with no coordinates, keeping each answer on disk."""

import hashlib
import json
import sqlite3
from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial

from ssrp_core.base.files import cache_folder
from ssrp_core.base.units import count
from ssrp_core.errors import InputError
from ssrp_core.io.roster.geocoders import Address, Geocoder, Match
from ssrp_core.io.roster.reader import Fixes
from ssrp_core.io.tables.locations import read_places
from ssrp_core.io.tables.sheet import Table
from ssrp_core.io.web import Caller, host_of, with_retries
from ssrp_core.model.findings import finding
from ssrp_core.model.roster import Roster, Student

_REMEDY = "What was found so far is kept, so try again later to go on, or give coordinates."


def unlocated(table: Table) -> dict[int, Address]:
    """By row, the addresses that have no usable coordinates."""
    parts = (table.column(role) for role in ("number", "address", "city", "state", "zip"))
    return {
        row: Address(
            *(" ".join(part.split()) for part in (f"{number} {street}", city, state, code))
        )
        for row, at, number, street, city, state, code in zip(
            table.rows, read_places(table), *parts, strict=True
        )
        if street and not isinstance(at, tuple)
    }


def notice(addresses: Mapping[int, Address], geocoder: Geocoder) -> str:
    """What would be sent, and to whom."""
    return (
        f"{count(len(set(addresses.values())), 'home address', 'home addresses')} (street, city, "
        f"state and postal code) will be sent to {geocoder.owner} at "
        f"{host_of(geocoder.url)}. No name, id or school is sent."
    )


def geocode(
    addresses: Mapping[int, Address], geocoder: Geocoder, caller: Caller
) -> dict[int, Match]:
    """A place that was found is kept. A tie or a miss is asked for again, as it may match now.

    New addresses go first, and in sorted order, which tells nothing.
    """
    keys = {
        a: hashlib.sha256(json.dumps([geocoder.url, *a]).encode()).hexdigest()
        for a in addresses.values()
    }
    path = cache_folder() / "geocodes.sqlite"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
        with closing(sqlite3.connect(path)) as cache:
            cache.execute("create table if not exists matches (key primary key, quality, lat, lon)")
            known = {key: Match(*match) for key, *match in cache.execute("select * from matches")}
            wanted = sorted(a for a, key in keys.items() if key not in known)
            wanted += sorted(
                a for a, key in keys.items() if key in known and known[key].lat is None
            )
            for first in range(0, len(wanted), geocoder.batch):
                caller.progress(f"Looking up addresses: {first:,} of {len(wanted):,}")
                batch = wanted[first : first + geocoder.batch]
                try:
                    matches = with_retries(
                        partial(geocoder.look_up, batch, caller), geocoder.url, _REMEDY, caller
                    )
                except InputError as error:
                    if keys[batch[0]] not in known:
                        raise
                    caller.progress(f"{error} The earlier ties and misses stand.")
                    break
                found = dict(zip(map(keys.__getitem__, batch), matches, strict=True))
                with cache:
                    rows = [(key, *match) for key, match in found.items()]
                    cache.executemany("insert or replace into matches values (?, ?, ?, ?)", rows)
                known |= found
    except (OSError, sqlite3.Error) as error:
        raise InputError(f"{path} cannot be used ({error}). Delete it, and try again.") from error
    return {row: known[keys[address]] for row, address in addresses.items()}


def as_fixes(matches: Mapping[int, Match]) -> Fixes:
    """The places that were found, as text for the rows' coordinates."""
    return {
        row: {"lat": str(m.lat), "lon": str(m.lon)}
        for row, m in matches.items()
        if m.lat is not None
    }


def flagged(roster: Roster, matches: Mapping[int, Match]) -> Roster:
    """A weak match is planned, and marked for review. A tie or a miss is not planned."""

    def flag(student: Student) -> Student:
        match = matches.get(student.row or 0)
        if match is None or match.quality == "exact":
            return student
        if student.lat is None and match.quality in ("tie", "none"):
            why = finding("bad_row", student.id, row=student.row, cause=f"address_{match.quality}")
            return replace(student, unusable=why)
        if match.quality == "weak" and (student.lat, student.lon) == match[1:]:
            return replace(student, doubt=finding("rough_address", student.id, row=student.row))
        return student

    return replace(roster, students=tuple(map(flag, roster.students)))
