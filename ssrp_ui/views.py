"""Pieces of pages: the plan in progress, its figures, maps, charts and tables."""

import time
from collections.abc import Sequence
from typing import Any

import streamlit as st

from ssrp_core import Plan
from ssrp_core.base.units import count
from ssrp_core.report.charts import Chart
from ssrp_core.report.figures import Figure
from ssrp_core.report.map_layers import Drawing, plan_bounds
from ssrp_ui.sidebar import neighbours, settings_sidebar
from ssrp_ui.text import plain
from ssrp_ui.widgets import draw_map, follow, show_table
from ssrp_ui.workspace import Workspace, workspace

_HEAD_START_S, _FIRST_HEAD_START_S = 0.4, 2.0
_PATIENCE_S = 2.5  # a plan that comes this soon is drawn once, not after the old one again


def planned_page(title: str = "") -> tuple[Workspace, Plan]:
    """Draw the sidebar, the heading and the progress. Stops the page until there is a plan."""
    space = workspace()
    tell = settings_sidebar(space)
    tell(plan := current_plan(space, title))
    return space, plan


def current_plan(space: Workspace, title: str = "") -> Plan:
    before = space.job
    job = space.solve()
    heading, status = st.columns([3, 2], vertical_alignment="center")
    status = status.empty()
    if job is not before and not job.has_news.is_set():
        status.container(key="working-first").caption(":material/hourglass_top: Planning…")
        job.has_news.wait(_PATIENCE_S)
    seen, plan = job.state, space.plan
    name = space.school if plan is None else plan.school.name
    heading.header(plain(f"{title}: {name}" if title else name), anchor=False)
    with status.container():
        follow(job, seen, "The last plan is shown. " if plan and not job.result else "")
        if seen.done and job.result:
            _settled(space, job.result)
    with st.container():
        if job.error:
            st.error(plain(job.error))
    if plan is None or (job.error and not job.result):
        st.stop()
    return plan


def _settled(space: Workspace, plan: Plan) -> None:
    with st.container(key="settled", horizontal=True, vertical_alignment="center"):
        if plan.evidence.cut_short:
            st.badge("Settled by the time limit", icon=":material/timer:", color="orange")
        else:
            st.badge("Settled", icon=":material/check:", color="green")
        if space.cheaper_elsewhere():
            words = "A plan that you saw at another position seems to fit here, and is cheaper."
            st.button("Try a cheaper plan", on_click=space.take_cheaper, help=words)
    space.look_ahead(neighbours(space.settings))


def choose_baseline(space: Workspace) -> tuple[str, Plan] | None:
    """The kept scenario, of this school and half of the day, that a saving is measured against."""
    names = [name for name, plan in space.scenarios.items() if space.is_about(plan)]
    name = st.selectbox(
        "Saving against",
        [*names, None],
        format_func=lambda n: n or "Nothing",
        help="Keep plans, or load today's routes, on the Scenarios page.",
    )
    return None if name is None else (name, space.scenarios[name])


def show_breaches(breaches: Sequence[str]) -> None:
    with st.container():
        if breaches:
            with st.expander(f":red[**{count(len(breaches), 'limit')} broken**]"):
                show_table([{"Limit": breach} for breach in breaches])


def show_figures(figures: Sequence[Figure]) -> None:
    with st.container(horizontal=True, horizontal_alignment="distribute", gap="medium"):
        for figure in figures:
            with st.container(width="content", gap=None):
                st.metric(figure.label, plain(figure.value), width="content")
                st.caption(plain(figure.note), width="content")


def show_map(space: Workspace, plan: Plan, drawing: Drawing, **options: Any) -> None:
    draw_map(space.streets, plan_bounds(plan, space.streets), drawing, **options)


def let_the_map_draw() -> None:
    """Charts stall the browser, above all while plotly loads, so they follow the map."""
    time.sleep(_HEAD_START_S if st.session_state.get("charts-loaded") else _FIRST_HEAD_START_S)
    st.session_state["charts-loaded"] = True


def show_charts(*charts: Chart) -> None:
    for column, chart in zip(st.columns(len(charts)), charts, strict=True):
        key = f"chart-{chart.layout.title.text}"
        column.plotly_chart(chart, config={"displayModeBar": False}, key=key)
