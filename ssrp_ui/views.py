"""Pieces of pages: the plan in progress, its figures, maps, charts and tables."""

import time
from collections.abc import Collection, Sequence
from typing import Any

import streamlit as st
from streamlit_folium import st_folium

from ssrp_core import Plan
from ssrp_core.report import leaflet
from ssrp_core.report.charts import Chart
from ssrp_core.report.figures import Figure, Rows
from ssrp_core.report.map_layers import PLAN_LAYERS, Drawing, plan_bounds
from ssrp_ui.jobs import Job
from ssrp_ui.sidebar import settings_sidebar
from ssrp_ui.text import plain
from ssrp_ui.workspace import Workspace, workspace

_POLL_S = 0.25
_MAP_HEAD_START_S = 1.5
_PATIENCE_S = 1.0  # a plan that comes this soon is drawn once, not after the old one again


def planned_page(title: str = "") -> tuple[Workspace, Plan]:
    """Draw the sidebar, the heading and the progress. Stops the page until there is a plan."""
    space = workspace()
    settings_sidebar(space)
    return space, current_plan(space, title)


def current_plan(space: Workspace, title: str = "") -> Plan:
    before = space.job
    job = space.solve()
    heading, status = st.columns([3, 2], vertical_alignment="center")
    if job is not before:
        job.has_news.wait(_PATIENCE_S)
    version, plan = job.version, space.plan
    name = space.school if plan is None else plan.school.name
    heading.header(plain(f"{title}: {name}" if title else name), anchor=False)
    with status:
        follow(job, version, "The last plan is shown. " if plan and not job.result else "")
    with st.container():
        if job.error:
            st.error(plain(job.error))
    if plan is None or (job.error and not job.result):
        st.stop()
    return plan


def follow(job: Job[Any], version: int, prefix: str = "") -> None:
    """Show a job's progress, and run the page again when it has more than `version`."""
    if job.done.is_set() and job.version == version:
        return

    @st.fragment(run_every=_POLL_S)
    def progress() -> None:
        if job.version != version:
            st.rerun()
        with st.container(key="working"):
            st.caption(f":material/hourglass_top: {plain(prefix + job.message)}…")

    progress()


def show_figures(figures: Sequence[Figure]) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", gap="medium"):
        for figure in figures:
            with st.container(width="content", gap=None):
                st.metric(figure.label, plain(figure.value), width="content")
                st.caption(plain(figure.note), width="content")


def show_map(
    space: Workspace,
    plan: Plan,
    drawing: Drawing,
    *,
    key: str,
    hidden: Collection[str] = (),
    switches: bool = True,
    height: int = 560,
) -> None:
    bounds = plan_bounds(plan, space.streets)
    st_folium(
        leaflet.base_map(space.streets, bounds, PLAN_LAYERS, hidden=hidden, switches=switches),
        feature_group_to_add=leaflet.drawn(drawing),
        key=key,
        height=height,
        use_container_width=True,
        returned_objects=[],
    )


def show_charts(*charts: Chart) -> None:
    if not st.session_state.get("charts-loaded"):
        st.session_state["charts-loaded"] = True
        time.sleep(_MAP_HEAD_START_S)  # plotly's script stalls the browser, so the map goes first
    for column, chart in zip(st.columns(len(charts)), charts, strict=True):
        key = f"chart-{chart.layout.title.text}"
        column.plotly_chart(chart, config={"displayModeBar": False}, key=key)


def show_table(rows: Rows, *, whole: bool = False) -> None:
    st.dataframe(rows, hide_index=True, height="content" if whole and len(rows) < 100 else "auto")
