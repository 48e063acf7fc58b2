"""Get the streets for a roster: from a file, by download, or those already loaded."""

import streamlit as st

from ssrp_core import Roster
from ssrp_core.base.files import Upload
from ssrp_core.io.maps.load import download_age, get_streets
from ssrp_core.io.web import Caller
from ssrp_core.streets.network import Streets
from ssrp_ui.importing.draft import Draft
from ssrp_ui.jobs import Job
from ssrp_ui.text import plain
from ssrp_ui.widgets import new_upload, watch
from ssrp_ui.workspace import Workspace


def renew_streets(space: Workspace) -> None:
    """For an old project: new streets under the same roster, settings and scenarios."""
    st.warning(plain(" ".join(space.map_notes())))
    st.caption("The roster, settings and scenarios stay, and the plan is kept as a scenario.")
    streets = _fetch(space, space.roster, "The map again")
    if streets is not None and streets.covers(space.roster.school(space.school).place()):
        space.replace_streets(streets)
        st.switch_page("pages/plan.py")
    elif streets is not None:
        st.error(plain(f"{space.school} is not on that map. Load one that covers it."))


def _fetch(owner: Draft | Workspace, roster: Roster, label: str) -> Streets | None:
    """Offer a download and an upload, and give the streets once they have come."""

    def start(file: Upload | None, refresh: bool = False) -> None:
        def work(job: Job[Streets]) -> None:
            job.publish(get_streets(file, roster, Caller(job.say, job.cancel), refresh=refresh))

        owner.streets_job = Job(work)

    key = f"roads-{id(owner)}"
    download, upload = st.columns(2, gap="large")
    with download:
        if age := download_age(roster):
            st.markdown(f"This area's streets were downloaded {age}.")
            st.button("Use that download", key=f"{key}-kept", on_click=start, args=(None,))
        action = "Download the streets again" if age else "Download the streets"
        st.button(action, key=f"{key}-download", on_click=start, args=(None, True))
        st.caption(
            "From OpenStreetMap. It is sent the corners of a rounded box round the area, and "
            "nothing about any student."
        )
    with upload:
        new_upload(f"{label}: GraphML, OSM XML or PBF, plain or compressed", key, start)
    return watch(owner.streets_job)


def choose_streets(space: Workspace, draft: Draft, roster: Roster) -> None:
    if (streets := _fetch(draft, roster, "Streets")) is not None:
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
