"""Streamlit's widgets, made to behave as the pages need."""

from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeVar

import streamlit as st
from streamlit_folium import st_folium

from ssrp_core import SsrpError
from ssrp_core.base.files import Upload
from ssrp_core.model.roster import LatLon
from ssrp_core.report import leaflet
from ssrp_core.report.figures import Rows
from ssrp_core.report.map_layers import PLAN_LAYERS, Bounds, Drawing
from ssrp_core.streets.network import Streets
from ssrp_ui import drawn
from ssrp_ui.jobs import Job, JobState
from ssrp_ui.text import plain

Result = TypeVar("Result")
_POLL_S = 0.25


def bound(
    widget: Callable[..., Any],
    label: str,
    key: str,
    shown: Any,
    store: Callable[[Any], None],
    **options: Any,
) -> None:
    """Draw a widget that shows `shown`, and passes a change to `store` before the next run."""
    if not drawn.is_in_browser(key) or st.session_state.get(key, not shown) != shown:
        st.session_state[key] = shown
    widget(
        label,
        key=key,
        on_change=lambda: store(st.session_state[key]),
        persist_state="session",
        **options,
    )


def follow(job: Job[Any], seen: JobState, prefix: str = "") -> None:
    """Show a job's progress, and run the page again when it has more than was `seen`."""
    if seen.done:
        return

    @st.fragment(run_every=_POLL_S)
    def progress() -> None:
        if job.state != seen:
            st.rerun()
        with st.container(key="working"):
            st.caption(f":material/hourglass_top: {plain(prefix + job.message)}…")

    progress()


def watch(job: Job[Result] | None) -> Result | None:
    """Show a job's progress, a way to cancel it, or its error. Returns its result at the end."""
    if job is None:
        return None
    if not (seen := job.state).done:
        follow(job, seen)
        st.button("Cancel", key=f"cancel-{id(job)}", on_click=job.cancel.set)
        return None
    if job.error:
        st.error(plain(job.error))
    return job.result


def new_upload(label: str, key: str, take: Callable[[Upload], None], **options: Any) -> None:
    """Pass each newly chosen file to `take`, once. Its error stays for as long as the file does."""
    file = st.file_uploader(label, key=key, **options)
    if file is None:
        return
    taken = st.session_state.get(f"{key}-taken", ("", None))
    if taken[0] != file.file_id:
        try:
            take(Upload(file.name, file.getvalue()))
            taken = file.file_id, None
        except SsrpError as error:
            taken = file.file_id, str(error)
        st.session_state[f"{key}-taken"] = taken
    if taken[1]:
        st.error(plain(taken[1]))


def draw_map(
    streets: Streets,
    bounds: Bounds,
    drawing: Drawing,
    *,
    key: str,
    layers: Sequence[str] = PLAN_LAYERS,
    hidden: Collection[str] = (),
    switches: bool = True,
    height: int = 560,
    on_click: Callable[[LatLon], None] | None = None,
    clickable: bool = False,
) -> None:
    def clicked() -> None:
        if on_click and (at := st.session_state[key].get("last_clicked")):
            on_click((at["lat"], at["lng"]))

    st_folium(
        leaflet.base_map(streets, bounds, layers, hidden=hidden, switches=switches),
        feature_group_to_add=leaflet.drawn(drawing),
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=["last_clicked"] if clickable else [],
        on_change=clicked,
        wrap_longitude=True,
        render=False,  # st_folium renders the map itself
    )


def show_table(rows: Rows, *, whole: bool = False) -> None:
    tall = whole and len(rows) < 100
    st.dataframe(rows, hide_index=True, height="content" if tall else "auto", placeholder="–")
