"""Each bus's stops, riders and times."""

import streamlit as st

from ssrp_core.report.figures import (
    off_bus_rows,
    route_rows,
    school_times,
    stop_rows,
    turning_sentence,
)
from ssrp_core.report.halves import HALVES
from ssrp_core.report.map_layers import route_summary
from ssrp_ui.text import plain
from ssrp_ui.views import planned_page
from ssrp_ui.widgets import show_table

_, plan = planned_page("Routes")
bell = f"Pickup times are worked back from the {plan.bell} bell."
if plan.direction == "afternoon":
    bell = f"Drop-off times follow from the {plan.end_bell} closing bell."
at_school = f"Buses {HALVES[plan.direction].at_school} at {school_times(plan)}." * bool(plan.routes)
st.caption(f"{bell} {at_school} {turning_sentence(plan.routes)}")
if plan.routes:
    show_table(route_rows(plan))
for index, route in enumerate(plan.routes):
    with st.expander(plain(route_summary(plan, route)), expanded=index == 0):
        show_table(stop_rows(plan, route), whole=True)
if rows := off_bus_rows(plan):
    st.subheader("Not on a bus", anchor=False)
    show_table(rows)
