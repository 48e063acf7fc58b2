"""The dashboard: `ssrp`, or `streamlit run app.py`."""

import streamlit as st

from ssrp_ui.drawn import run_of
from ssrp_ui.shell import errors_shown, set_up

PAGES = (
    "Plan",
    "Routes",
    "Safety",
    "Method",
    "Rules",
    "Edit",
    "What if",
    "Scenarios",
    "District",
    "Export",
    "Present",
    "Data",
)

if __name__ == "__main__":  # a district's worker processes import this file too
    set_up()
    pages = [st.Page(f"pages/{name.lower().replace(' ', '_')}.py", title=name) for name in PAGES]
    page = st.navigation(pages, position="top")
    with errors_shown(), run_of(page.title):
        page.run()
