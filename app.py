"""The dashboard: `ssrp`, or `streamlit run app.py`."""

import streamlit as st

from ssrp_ui.shell import errors_shown, set_up

set_up()
page = st.navigation(
    [
        st.Page("pages/plan.py", title="Plan", default=True),
        st.Page("pages/routes.py", title="Routes"),
        st.Page("pages/method.py", title="Method"),
        st.Page("pages/data.py", title="Data"),
    ],
    position="top",
)
with errors_shown():
    page.run()
