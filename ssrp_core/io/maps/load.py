"""Read or download streets, and remember the result in the user's cache folder."""

import contextlib
import hashlib
import io
import zipfile
from collections.abc import Callable

from ssrp_core.base.files import Source, cache_folder, read_source, write_whole
from ssrp_core.base.limits import unpacked
from ssrp_core.errors import InputError
from ssrp_core.io.maps.area import Area, area_for, check_area
from ssrp_core.io.web import Caller
from ssrp_core.model.roster import Roster
from ssrp_core.streets.from_graph import streets_from_graph
from ssrp_core.streets.network import Streets

_READER_VERSION = 6  # raise it when the same file would be read differently


def load_streets(source: Source | None = None, *, around: Roster | None = None) -> Streets:
    """Read a GraphML or OpenStreetMap file, plain or compressed; without one, download.

    Only the area `around` a roster is downloaded, or kept of an OpenStreetMap file.
    """
    return get_streets(source, around, Caller())


def get_streets(source: Source | None, around: Roster | None, caller: Caller) -> Streets:
    """`load_streets` for a caller who follows its progress and may cancel."""
    if source is None:
        if around is None:
            raise InputError("There is no road file, and no roster to download streets for.")
        check_area(area := area_for(around))
        return _cached_streets(_digest(b"download", area), lambda: _download(area, caller))
    file = read_source(source)
    data = unpacked(file.name, file.data)
    head = data[:4096].replace(b"\0", b"")
    text = b"<osm" in head or (b'"elements"' in head and b"<graphml" not in head)
    form = "pbf" if b"OSMHeader" in head[:32] else "osm" if text else "graphml"
    if form == "graphml" and b"graphml" not in head:
        raise InputError(f"{file.name} is not a road file. Use GraphML, OSM XML or PBF.")
    clip = area_for(around) if around is not None and form != "graphml" else None
    key = _digest(file.data, clip)
    return _cached_streets(key, lambda: _read(file.name, data, form, clip, caller))


def _cached_streets(key: str, read: Callable[[], Streets]) -> Streets:
    """The streets kept under this key, or else `read()`. A cache that fails is passed over."""
    path = cache_folder() / "streets" / f"{_READER_VERSION}-{key[:32]}.npz"
    with contextlib.suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return Streets.from_bytes(path.read_bytes())
    streets = read()
    with contextlib.suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, streets.to_bytes())
    return streets


def _digest(data: bytes, area: Area | None) -> str:
    return hashlib.sha256(hashlib.sha256(data).digest() + repr(area).encode()).hexdigest()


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
