"""Every school of the roster."""

import streamlit as st

from ssrp_core.base.units import UNITS, count
from ssrp_core.report import map_layers as layers
from ssrp_core.report.csv_text import csv_bytes
from ssrp_core.report.district_report import district_drawing, district_figures, district_rows
from ssrp_core.studies.district import OWN_BUSES
from ssrp_ui.sidebar import settings_sidebar
from ssrp_ui.views import show_figures
from ssrp_ui.widgets import draw_map, show_table, watch
from ssrp_ui.workspace import workspace

space = workspace()
settings_sidebar(space)
schools, units = len(space.roster.schools), UNITS[space.settings.units]
st.header("District", anchor=False)
st.caption(OWN_BUSES)
with st.container(horizontal=True, vertical_alignment="center"):
    st.button(f"Plan all {count(schools, 'school')}", type="primary", on_click=space.plan_district)
    if space.district is not None:
        watch(space.district.job)
        if space.district.settings != space.settings:
            st.caption("The settings have changed since these plans were made.")

if space.district is not None and (results := space.district.job.result):
    show_figures(district_figures(results, schools, units))
    rows = district_rows(results, units)
    show_table(rows)
    st.download_button("Download the table", csv_bytes(rows), "district.csv", on_click="ignore")
    draw_map(
        space.streets,
        layers.bounds_of([], space.streets),
        district_drawing(results),
        key="district-map",
        layers=(layers.ROUTES, layers.SCHOOL),
    )
