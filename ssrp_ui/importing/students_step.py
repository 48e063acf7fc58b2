"""Choose a roster, check its columns, and look up its addresses."""

from collections.abc import Callable

import streamlit as st

from ssrp_core import InputError
from ssrp_core.base.files import Upload
from ssrp_core.base.limits import MB, MOST_ROSTER_BYTES
from ssrp_core.base.units import count
from ssrp_core.io.roster.geocode import geocode, notice, unlocated
from ssrp_core.io.roster.geocoders import Match, geocoder_named
from ssrp_core.io.roster.roles import ROSTER_ROLES
from ssrp_core.io.roster.template import TEMPLATE
from ssrp_core.io.tables.formats import FORMATS, read_sheets
from ssrp_core.io.web import Caller
from ssrp_ui.importing.draft import Draft
from ssrp_ui.jobs import Job
from ssrp_ui.text import plain
from ssrp_ui.widgets import bound, new_upload, show_table, watch
from ssrp_ui.workspace import Workspace

_NONE = "(none)"


def choose_file(space: Workspace) -> Draft | None:
    def read(file: Upload) -> None:
        space.draft = Draft(read_sheets(file))

    new_upload(f"Students: {FORMATS}", "roster-file", read, max_upload_size=MOST_ROSTER_BYTES // MB)
    st.download_button("Download a template", TEMPLATE, "students.csv", on_click="ignore")
    return space.draft


def check_columns(space: Workspace, draft: Draft) -> None:
    """Raises if the roster cannot be read as it stands, after drawing the means to mend that."""
    if len(draft.sheets) > 1:
        names = [sheet.name for sheet in draft.sheets]
        bound(
            st.selectbox,
            "Sheet",
            "sheet",
            draft.sheet,
            draft.choose_sheet,
            options=names,
            index=None,
            placeholder="Automatic",
        )
    table = draft.table()
    try:
        draft.roster(space.settings)
        readable = True
    except InputError:
        readable = False
    with st.expander(
        f"Columns: {len(table.columns)} recognised", expanded=not readable or bool(draft.columns)
    ):
        show_table(
            [dict(zip(table.headers, row, strict=False)) for row in list(table.rows.values())[:3]]
        )
        boxes = st.columns(4)
        for number, (role, details) in enumerate(ROSTER_ROLES.items()):
            with boxes[number % 4]:
                shown = None if role in table.unclear else table.columns.get(role, _NONE)
                options = [_NONE, *table.headers]
                bound(
                    st.selectbox,
                    details.label,
                    f"column-{role}",
                    shown,
                    _mapper(draft, role),
                    options=options,
                )
    roster = draft.roster(space.settings)
    found = f"{count(len(roster.students), 'student')} of {count(len(roster.schools), 'school')}"
    st.success(plain(f"{table.place}: {found}."))
    for note in roster.notes:
        st.caption(plain(note))


def offer_geocoding(draft: Draft) -> None:
    if (found := watch(draft.geocode_job)) is not None:
        draft.matches, draft.geocode_job = draft.matches | found, None
        st.rerun()
    addresses = {
        row: a
        for row, a in unlocated(draft.table()).items()
        if row not in draft.matches and row not in draft.fixes
    }
    if not addresses or (draft.geocode_job and not draft.geocode_job.done.is_set()):
        return
    with st.container(border=True):
        st.markdown(f"**{count(len(addresses), 'row')} with an address but no coordinates**")
        census = "US Census (United States only)"
        service = st.radio("Look them up with", [census, "A Nominatim server"], horizontal=True)
        name = (
            "census"
            if service == census
            else st.text_input("The server's address", placeholder="https://")
        )
        if not name:
            return
        try:
            geocoder = geocoder_named(name)
        except InputError as error:
            st.error(plain(str(error)))
            return
        st.warning(plain(notice(addresses, geocoder)))

        def work(job: Job[dict[int, Match]]) -> None:
            job.publish(geocode(addresses, geocoder, Caller(job.say, job.cancel)))

        if st.button("Send the addresses"):
            draft.geocode_job = Job(work)
            st.rerun()


def _mapper(draft: Draft, role: str) -> Callable[[str | None], None]:
    def store(header: str | None) -> None:
        others = {r: h for r, h in draft.columns.items() if h != header}
        draft.columns = others | {role: "" if header in (None, _NONE) else str(header)}

    return store
