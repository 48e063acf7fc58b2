"""Download an area's streets with OSMnx, which by itself would retry a busy server for ever."""

import os
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from threading import Lock, Thread
from time import monotonic
from typing import Any

import osmnx as ox
import requests

from ssrp_core.errors import InputError
from ssrp_core.io.maps.area import Area
from ssrp_core.io.web import USER_AGENT, Busy, Caller, check_status, with_retries
from ssrp_core.streets import tags

REQUEST_TIMEOUT_S = 120.0
TOTAL_TIMEOUT_S = 900.0
_REMEDY = (
    "Try again later, or get an .osm.pbf extract of your region (download.geofabrik.de has them) "
    "and load it on the Data page or with --roads."
)
_one_at_a_time = Lock()  # OSMnx's settings are global


def download_graph(area: Area, caller: Caller) -> Any:
    """Only the area's corners are sent. A thread does the waiting, so that it can be given up."""
    url = os.environ.get("SSRP_OVERPASS_URL") or ox.settings.overpass_url
    result: Future[Any] = Future()

    def work() -> None:
        try:
            with _one_at_a_time, _configured(url, caller):
                result.set_result(with_retries(lambda: _fetch(area), url, _REMEDY, caller))
        except Exception as error:
            result.set_exception(error)

    caller.progress(f"Downloading {area.km2:,.0f} km² of streets. Only the area's corners are sent")
    Thread(target=work, daemon=True).start()
    deadline = monotonic() + TOTAL_TIMEOUT_S
    while not result.done():
        caller.pause(0.05)
        if monotonic() > deadline:
            raise InputError(
                f"The download took over {TOTAL_TIMEOUT_S / 60:.0f} minutes. {_REMEDY}"
            )
    return result.result()


def _fetch(area: Area) -> Any:
    kinds = "|".join(sorted({*tags.CAR_MPH, *tags.PATHS}))
    wanted = f'["highway"~"^({kinds})$"]'
    try:
        graph = ox.graph_from_bbox(
            area, custom_filter=wanted, simplify=False, retain_all=True, truncate_by_edge=True
        )
    except (ValueError, KeyError) as error:
        raise InputError(
            f"No streets came back for the area. Check the coordinates. {_REMEDY}"
        ) from error
    return ox.simplify_graph(graph, edge_attrs_differ=["osmid"], remove_rings=False)


@contextmanager
def _configured(url: str, caller: Caller) -> Iterator[None]:
    def inspect(response: requests.Response, **_: Any) -> None:
        if response.is_redirect:
            return
        check_status(response)
        body = response.content
        # Overpass reports running out of time in a remark after whatever it had found.
        if not body.lstrip().startswith(b"{") or b'"remark": "runtime' in body[-1000:]:
            raise Busy("its answer was empty or incomplete")
        caller.progress(f"Received {len(body) / 1e6:.1f} MB. Joining up the streets")

    wanted = {
        "overpass_url": url,
        "overpass_rate_limit": False,  # its wait for a free slot has no end; a 429 is honoured
        "doh_url_template": None,
        "use_cache": False,
        "http_user_agent": USER_AGENT,
        "requests_timeout": REQUEST_TIMEOUT_S,
        "overpass_settings": f"[out:json][timeout:{REQUEST_TIMEOUT_S:.0f}]",
        "requests_kwargs": {"hooks": {"response": inspect}},
        "useful_tags_way": list(tags.READ),
    }
    before = {name: getattr(ox.settings, name) for name in wanted}
    vars(ox.settings).update(wanted)
    try:
        yield
    finally:
        vars(ox.settings).update(before)
