"""The services that turn addresses into places. They are sent addresses and nothing else."""

import csv
import io
import math
import os
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Literal, NamedTuple, Protocol
from urllib.parse import parse_qsl, urlencode

from ssrp_core.errors import InputError
from ssrp_core.io.web import Busy, Caller, ask, endpoint, web_address

_CENSUS_URL = "https://geocoding.geo.census.gov/geocoder/locations/addressbatch"
_HOUSE_RANK, _STREET_RANK = 28, 26  # Nominatim's place_rank
_SAME_PLACE_DEGREES = 0.002
_NOMINATIM_OPTIONS = {"format": "jsonv2", "limit": "2"}


class Address(NamedTuple):
    """All that a geocoder is told of a student. Any part may be empty."""

    street: str
    city: str
    state: str
    zip: str


class Match(NamedTuple):
    """A geocoder's answer. Only an exact or a weak one has a place."""

    quality: Literal["exact", "weak", "tie", "none"]
    lat: float | None = None
    lon: float | None = None


class Geocoder(Protocol):
    """A service that takes `batch` addresses a request. `owner` names it in messages."""

    url: str
    batch: ClassVar[int]
    owner: ClassVar[str]

    def look_up(self, addresses: Sequence[Address], caller: Caller) -> list[Match]:
        """A match for each address, in order. Raises `Busy` if another try may work."""


def geocoder_named(name: str) -> Geocoder:
    """The US Census service for "census", or else the Nominatim server at this address."""
    if name.strip().lower() == "census":
        return Census(os.environ.get("SSRP_CENSUS_URL", _CENSUS_URL))
    if (parts := web_address(name)) is None:
        shown = name.partition("?")[0]  # without any key
        raise InputError(
            f"{shown!r} is no geocoder. Use census, or a Nominatim server's https:// address."
        )
    if str(parts.hostname).rstrip(".").endswith(("openstreetmap.org", "osm.org")):
        raise InputError(
            "OpenStreetMap's public Nominatim is not for bulk look-ups or personal data, such as "
            "children's homes. Use your own server or a provider's, or the US Census service."
        )
    own = [pair for pair in parse_qsl(parts.query) if pair[0] not in ("q", *_NOMINATIM_OPTIONS)]
    return Nominatim(endpoint(parts, "search")._replace(query=urlencode(own)).geturl())


@dataclass
class Census:
    """The US Census Bureau's batch service, which knows only US addresses."""

    url: str
    timeout_s: float = 600
    batch: ClassVar[int] = 1000  # it takes 10,000; with fewer, a break loses less
    owner: ClassVar[str] = "the US Census Bureau"

    def look_up(self, addresses: Sequence[Address], caller: Caller) -> list[Match]:
        """One upload, in which the addresses are numbered and carry no student's id."""
        upload = io.StringIO()
        csv.writer(upload).writerows((number, *address) for number, address in enumerate(addresses))
        response = ask(
            "POST",
            self.url,
            data={"benchmark": "Public_AR_Current"},
            files={"addressFile": ("addresses.csv", upload.getvalue(), "text/csv")},
            timeout=(min(15, self.timeout_s), self.timeout_s),
            allow_redirects=False,
        )
        try:  # the answers come in any order; strictly, so that half a latitude is no latitude
            lines = csv.reader(io.StringIO(response.text), strict=True)
            rows = {row[0]: row for row in lines if row}
            return [_census_match(rows[str(number)]) for number in range(len(addresses))]
        except (LookupError, ValueError, csv.Error) as error:
            raise Busy("its answer was empty or incomplete") from error


def _census_match(row: list[str]) -> Match:
    if row[2] != "Match":
        return Match("tie" if row[2] == "Tie" else "none")
    lon, lat = map(float, row[5].split(","))
    return Match("exact" if row[3] == "Exact" else "weak", lat, lon)


@dataclass
class Nominatim:
    """A district's or a provider's own server, asked for one address at a time."""

    url: str
    timeout_s: float = 30
    interval_s: float = 1.0  # the published limit is one request a second
    _last: float = field(default=-math.inf, init=False)
    batch: ClassVar[int] = 1
    owner: ClassVar[str] = "the Nominatim server"

    def look_up(self, addresses: Sequence[Address], caller: Caller) -> list[Match]:
        """Waits out the interval first. A street without its house is a weak match."""
        caller.pause(self._last + self.interval_s - time.monotonic())
        query = ", ".join(filter(None, addresses[0]))
        try:
            response = ask(
                "GET",
                self.url,
                params={"q": query, **_NOMINATIM_OPTIONS},
                timeout=self.timeout_s,
                allow_redirects=False,
            )
        finally:
            self._last = time.monotonic()
        try:
            found = [
                (int(p["place_rank"]), (float(p["lat"]), float(p["lon"]))) for p in response.json()
            ]
        except (LookupError, ValueError, TypeError) as error:
            raise Busy("its answer was empty or not Nominatim's") from error
        if not found or found[0][0] < _STREET_RANK:  # the middle of a town is nobody's home
            return [Match("none")]
        rank, at = found[0]
        if any(r == rank and math.dist(at, other) > _SAME_PLACE_DEGREES for r, other in found[1:]):
            return [Match("tie")]
        return [Match("exact" if rank >= _HOUSE_RANK else "weak", *at)]
