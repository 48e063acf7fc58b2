"""Overrule the plan: change it by hand, lock what must stay, and optimise the rest."""

import streamlit as st

from ssrp_core.report import map_layers as layers
from ssrp_core.report.figures import headline_figures
from ssrp_core.report.style import INK
from ssrp_ui.edit_tools import edit_tools, history_buttons
from ssrp_ui.sidebar import settings_sidebar
from ssrp_ui.views import current_plan, show_breaches, show_figures, show_map
from ssrp_ui.workspace import workspace

space = workspace()
tell = settings_sidebar(space)
heading = st.container()
history_buttons(space)  # before the plan, so that a lock which allows no plan can be undone
with heading:
    tell(plan := current_plan(space, "Edit"))
    show_figures(headline_figures(plan))
    show_breaches(plan.breaches)

tools, picture = st.columns([1, 1.8], gap="medium")
with tools:
    name, index, click = edit_tools(space, plan)
drawing = layers.plan_drawing(plan, picked=name)
for stop in (route.stops[index] for route in plan.routes if route.name == name):
    drawing.add(
        layers.SCHOOL,
        [layers.dot((stop.lat, stop.lon), INK, 14, fillOpacity=0, color=INK, weight=3)],
    )
with picture:
    show_map(
        space,
        plan,
        drawing,
        key="edit-map",
        hidden=(layers.KEPT, layers.PRUNED),
        on_click=click,
        clickable=True,
    )
