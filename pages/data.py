"""Load a roster and its streets."""

import streamlit as st

from ssrp_core import load_streets, read_roster
from ssrp_core.files import Upload
from ssrp_core.inputs.template import TEMPLATE
from ssrp_core.units import count
from ssrp_ui.text import plain
from ssrp_ui.workspace import sample, workspace

space = workspace()
st.header("Data", anchor=False)
st.caption("Your files stay on this computer.")
students = st.file_uploader("Students (CSV or XLSX)")
st.download_button("Download a template", TEMPLATE, "students.csv", on_click="ignore")
roads = st.file_uploader("Streets (GraphML)")
if (
    st.button("Plan these students", type="primary", disabled=not students or not roads)
    and students
    and roads
):
    roster = read_roster(Upload(students.name, students.getvalue()))
    space.load(roster, load_streets(Upload(roads.name, roads.getvalue())), students.name)
    st.switch_page("pages/plan.py")
if space.source and st.button("Go back to the sample"):
    space.load(*sample(), None)
st.info(
    plain(
        f"Loaded: {space.source or 'the sample'}, {count(len(space.roster.students), 'student')}."
    )
)
