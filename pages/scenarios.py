"""Keep plans, and compare any two."""

import streamlit as st

from ssrp_ui import scenarios
from ssrp_ui.views import planned_page

space, plan = planned_page("Scenarios")
keep, today = st.columns(2, gap="large")
with keep:
    scenarios.keep_form(space, plan)
with today:
    scenarios.todays_routes(space)
if not space.scenarios:
    st.info("Keep this plan and move a slider, or load today's routes. Then compare the two here.")
    st.stop()

st.divider()
name, before, after = scenarios.choose_two(space, plan)
scenarios.show_side_by_side(space, name, before, after)
scenarios.show_winners_and_losers(space, before, after)
scenarios.change_curve(space, name, before)
scenarios.mid_year(space, name, before, after)
