"""For a projector: large type, few controls, and nothing that identifies a child."""

import streamlit as st

from ssrp_core.report.presentation import LAYERS, slides
from ssrp_core.report.public import PUBLIC, area_bounds
from ssrp_ui.sidebar import alternate_slider, direction_switch, walk_slider
from ssrp_ui.text import plain
from ssrp_ui.views import choose_baseline, current_plan
from ssrp_ui.widgets import draw_map
from ssrp_ui.workspace import workspace

space = workspace()
heading = st.container()
steps = st.container(key="steps")
words, picture = st.columns([1, 2], gap="large")
with words:
    story = st.container(key="story")
    direction_switch(space)
    walk_slider(space)
    alternate_slider(space, "Taxi or van")
    against = choose_baseline(space) if space.scenarios else None
    st.caption(PUBLIC)
with heading:
    plan = current_plan(space)

deck = slides(plan, against)
slide = deck[
    steps.segmented_control(
        "Step",
        list(deck),
        default="Homes",
        required=True,
        key=f"slide-{plan.direction}",  # one step is named for the half of the day
        label_visibility="collapsed",
        width="stretch",
    )
]
story.title(plain(slide.headline), anchor=False)
for line in slide.lines:
    story.markdown(plain(line))
with picture:
    draw_map(
        space.streets,
        area_bounds(plan),
        slide.drawing,
        key="present-map",
        layers=LAYERS,
        switches=False,
        height=600,
    )
