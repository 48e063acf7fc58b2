"""Vary one setting for a curve, or two for a heat map."""

import streamlit as st

from ssrp_ui.sidebar import settings_sidebar
from ssrp_ui.sweeps import choose_study, show_sweep, start_sweep
from ssrp_ui.workspace import workspace

space = workspace()
settings_sidebar(space)
st.header("What if", anchor=False)
st.caption("A sweep plans the school again at each value of a setting. Click a point for its plan.")
with st.container():
    name, study = choose_study(space)
if st.button("Run the sweep", type="primary", disabled=study is None) and study:
    start_sweep(space, name, study)
if space.sweep is not None:
    show_sweep(space, space.sweep)
