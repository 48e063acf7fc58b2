"""Read a road file, and remember the result in the user's cache folder."""

import contextlib
import gzip
import hashlib
import io
import zipfile
from collections.abc import Callable

from ssrp_core.errors import InputError
from ssrp_core.files import Source, Upload, cache_folder, read_source, write_whole
from ssrp_core.streets.from_graph import streets_from_graph
from ssrp_core.streets.network import Streets

_READER_VERSION = 1  # raise it when the same file would be read differently


def load_streets(source: Source) -> Streets:
    """Read a GraphML road file, plain or compressed."""
    file = read_source(source)
    return cached_streets(hashlib.sha256(file.data).hexdigest(), lambda: _read(file))


def cached_streets(key: str, read: Callable[[], Streets]) -> Streets:
    """The streets kept under this key, or else `read()`. A cache that fails is passed over."""
    path = cache_folder() / "streets" / f"{_READER_VERSION}-{key[:32]}.npz"
    with contextlib.suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
        return Streets.from_bytes(path.read_bytes())
    streets = read()
    with contextlib.suppress(OSError, InputError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_whole(path, streets.to_bytes())
    return streets


def _read(file: Upload) -> Streets:
    import networkx as nx  # slow to import, and not needed for a map that is cached

    try:
        data = gzip.decompress(file.data) if file.data.startswith(b"\x1f\x8b") else file.data
        # OSMnx's own loader takes only the files that it wrote.
        graph = nx.read_graphml(io.BytesIO(data), force_multigraph=True)
        return streets_from_graph(graph, file.name)
    except InputError:
        raise
    except Exception as error:  # the parsers raise many kinds, and all mean the same to a planner
        raise InputError(
            f"{file.name} cannot be read as GraphML ({error}). Use a map that OSMnx saved."
        ) from error
