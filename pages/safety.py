"""The safety review: the places worth a site visit, worst first."""

import streamlit as st

from ssrp_core.report import safety_review as review
from ssrp_ui.safety_places import show_places
from ssrp_ui.text import plain
from ssrp_ui.views import planned_page, show_figures

space, plan = planned_page("Safety")
places = review.places_of(plan)
if why := review.why_no_review(plan):
    st.info(plain(why))
else:
    show_figures(review.safety_figures(plan, places))
st.caption(f"{plain(review.cost_meaning(plan))} **{plain(review.NO_LAW)}**")
if places or not why:
    show_places(space, plan, places)
for note in dict.fromkeys([*space.map_notes(), *review.safety_notes(plan)]):
    st.caption(plain(note))
