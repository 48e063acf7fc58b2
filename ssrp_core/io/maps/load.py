"""Read or download streets, and remember the result in the user's cache folder."""

import contextlib
import hashlib
import io
import zipfile
from collections.abc import Callable
from datetime import date
from pathlib import Path

from ssrp_core.base.files import Source, cache_folder, read_source, write_whole
from ssrp_core.base.limits import unpacked
from ssrp_core.base.units import count
from ssrp_core.errors import InputError
from ssrp_core.io.maps.area import Area, area_for, check_area
from ssrp_core.io.web import Caller
from ssrp_core.model.roster import Roster
from ssrp_core.streets.from_graph import streets_from_graph
from ssrp_core.streets.network import Streets

_READER_VERSION = 6  # raise it when the same file would be read differently
_DOWNLOAD = b"download"  # stands for a file's bytes in the cache's key


def load_streets(
    source: Source | None = None, *, around: Roster | None = None, refresh: bool = False
) -> Streets:
    """Read a GraphML or OpenStreetMap file, plain or compressed; without one, download.

    Only the area `around` a roster is downloaded, or kept of an OpenStreetMap file. An earlier
    download of that area is used until `refresh` asks for a new one.
    """
    return get_streets(source, around, Caller(), refresh=refresh)


def get_streets(
    source: Source | None, around: Roster | None, caller: Caller, *, refresh: bool = False
) -> Streets:
    """`load_streets` for a caller who follows its progress and may cancel."""
    if source is None:
        if around is None:
            raise InputError("There is no road file, and no roster to download streets for.")
        check_area(area := area_for(around))
        return _cached_streets(
            _cache_file(_DOWNLOAD, area), lambda: _download(area, caller), refresh
        )
    file = read_source(source)
    data = unpacked(file.name, file.data)
    head = data[:4096].replace(b"\0", b"")
    text = b"<osm" in head or (b'"elements"' in head and b"<graphml" not in head)
    form = "pbf" if b"OSMHeader" in head[:32] else "osm" if text else "graphml"
    if form == "graphml" and b"graphml" not in head:
        raise InputError(f"{file.name} is not a road file. Use GraphML, OSM XML or PBF.")
    clip = area_for(around) if around is not None and form != "graphml" else None
    path = _cache_file(file.data, clip)
    return _cached_streets(path, lambda: _read(file.name, data, form, clip, caller), refresh)


def download_age(around: Roster) -> str | None:
    """When the kept streets of a roster's area were downloaded, in words. None if none are kept."""
    try:
        day = date.fromtimestamp(_cache_file(_DOWNLOAD, area_for(around)).stat().st_mtime)
    except (OSError, InputError):
        return None
    days = (date.today() - day).days
    return f"on {day}, {count(days, 'day')} ago" if days > 0 else "today"


def _cached_streets(path: Path, read: Callable[[], Streets], refresh: bool) -> Streets:
    """The streets kept in this file, or else `read()`. A cache that fails is passed over."""
    if not refresh:
        with contextlib.suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            return Streets.from_bytes(path.read_bytes())
    streets = read()
    with contextlib.suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, streets.to_bytes())
    return streets


def _cache_file(data: bytes, area: Area | None) -> Path:
    key = hashlib.sha256(hashlib.sha256(data).digest() + repr(area).encode()).hexdigest()
    return cache_folder() / "streets" / f"{_READER_VERSION}-{key[:32]}.npz"


# The readers are slow to import, and not needed for a map that is cached.
def _download(area: Area, caller: Caller) -> Streets:
    from ssrp_core.io.maps.download import download_streets

    return download_streets(area, caller)


def _read(name: str, data: bytes, form: str, area: Area | None, caller: Caller) -> Streets:
    from ssrp_core.io.maps.osm import read_osm

    caller.progress(f"Reading the streets of {name}")
    try:
        if form != "graphml":
            return read_osm(name, data, form, area)
        import networkx as nx

        # OSMnx's own loader takes only the files that it wrote.
        return streets_from_graph(nx.read_graphml(io.BytesIO(data), force_multigraph=True), name)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # the parsers raise many kinds, and all mean the same to a planner
        raise InputError(f"{name} is damaged or cut short ({error}). Get it again.") from error
