"""Load the libraries and the sample while the browser is still starting."""

import gc
import sys
from contextlib import suppress
from importlib import import_module
from threading import Lock, Thread

# Not streamlit_folium, which registers its component only when a page imports it.
_MODULES = "ssrp_ui.sample", "ssrp_ui.workspace", "folium.plugins", "ssrp_core.report.leaflet"
_importing = Lock()


def start() -> None:
    _importing.acquire()
    Thread(target=_load, daemon=True).start()


def wait() -> None:
    """Two threads that import one library at once can each see half of it."""
    with _importing:
        pass


def _load() -> None:
    gc.set_threshold(50_000)  # loading makes many objects and almost no garbage
    sys.setswitchinterval(0.001)  # or the server waits on this thread for each file that it sends
    with suppress(Exception):  # the first page meets the same fault, and can show it
        try:
            ready, *_ = map(import_module, _MODULES)
            ready.sample()
            ready.first_plan()
        finally:
            _importing.release()
