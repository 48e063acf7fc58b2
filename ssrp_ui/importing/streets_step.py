"""Get the streets for a roster: from a file, by download, or those already loaded."""

import streamlit as st

from ssrp_core import Roster
from ssrp_core.base.files import Upload
from ssrp_core.io.maps.load import get_streets
from ssrp_core.io.web import Caller
from ssrp_core.streets.network import Streets
from ssrp_ui.importing.draft import Draft
from ssrp_ui.jobs import Job
from ssrp_ui.widgets import new_upload, watch
from ssrp_ui.workspace import Workspace


def choose_streets(space: Workspace, draft: Draft, roster: Roster) -> None:
    def start(file: Upload | None) -> None:
        def work(job: Job[Streets]) -> None:
            job.publish(get_streets(file, roster, Caller(job.say, job.cancel)))

        draft.streets_job = Job(work)

    download, upload = st.columns(2, gap="large")
    with download:
        st.button("Download the streets", on_click=start, args=(None,))
        st.caption(
            "From OpenStreetMap. It is sent the corners of a rounded box round the area, and "
            "nothing about any student."
        )
    with upload:
        new_upload(
            "Streets: GraphML, OSM XML or PBF, plain or compressed", f"roads-{id(draft)}", start
        )
    if (streets := watch(draft.streets_job)) is not None:
        draft.streets, draft.streets_job = streets, None
        st.rerun()
    if draft.streets is None and draft.streets_job is None and _mostly_on(space.streets, roster):
        draft.streets = space.streets
        st.rerun()
    if draft.streets is not None:
        whose = " They are the ones already loaded." if draft.streets is space.streets else ""
        st.success(f"{len(draft.streets.tail):,} street segments are ready.{whose}")


def _mostly_on(streets: Streets, roster: Roster) -> bool:
    homes = [(s.lat, s.lon) for s in roster.students if s.lat is not None and s.lon is not None]
    return sum(map(streets.covers, homes)) > 0.9 * len(homes)
