"""Every output of the plan, public or for staff."""

from functools import partial

import streamlit as st

from ssrp_core.base.files import safe_name
from ssrp_core.report.export import OUTPUTS, Request, everything
from ssrp_core.report.public import PUBLIC, STAFF
from ssrp_ui.text import plain
from ssrp_ui.views import choose_baseline, planned_page

space, plan = planned_page("Export")
baseline, routes, paper = st.columns([2, 2, 1])
with baseline:
    against = choose_baseline(space)
route = routes.selectbox(
    "Maps and sheets of", [r.name for r in plan.routes], index=None, placeholder="Every route"
)
request = Request(
    plan,
    space.streets,
    against,
    route,
    paper.radio("Paper", ["Letter", "A4"], horizontal=True).lower(),
)
with st.container():
    for warning in request.warnings():
        st.warning(plain(warning))

school = safe_name(plan.school.name)
for column, is_public in zip(st.columns(2, border=True), (True, False), strict=True):
    column.subheader("Public" if is_public else "For staff", anchor=False)
    column.caption((PUBLIC if is_public else STAFF).partition(": ")[2].capitalize())
    for name, output in OUTPUTS.items():
        if output.public == is_public:
            label = f"{output.label} ({name.partition('.')[2].upper()})"
            column.download_button(
                label,
                partial(output.make, request),
                f"{school}-{output.folder}-{name}",
                on_click="ignore",
                width="stretch",
            )
st.download_button(
    "Everything, for staff (ZIP)",
    partial(everything, request),
    f"{school}-staff.zip",
    on_click="ignore",
    type="primary",
)
