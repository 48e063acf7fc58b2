"""One fleet for every school of the roster, mornings and afternoons."""

import streamlit as st

from ssrp_ui.fleet import views
from ssrp_ui.fleet.asking import current_fleet, fleet_sidebar
from ssrp_ui.fleet.day import show_day
from ssrp_ui.workspace import workspace

space = workspace()
fleet_sidebar(space)
fleet = current_fleet(space)
views.show_headline(space.desk, fleet, simulated=space.source is None)

parts = {"The day": show_day, "Buses": views.show_buses} if fleet.buses else {}
parts |= {"Schools": views.show_schools, "Downloads": views.show_exports}
tabs = st.tabs(list(parts), key="fleet-part", on_change="rerun")
for tab, show in zip(tabs, parts.values(), strict=True):
    if tab.open:
        with tab:
            show(space.desk, fleet)
