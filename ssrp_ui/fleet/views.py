"""A fleet's headline, its schools and its downloads."""

import streamlit as st

from ssrp_core.base.units import count
from ssrp_core.model.fleet import Fleet
from ssrp_core.report import map_layers as layers
from ssrp_core.report.csv_text import csv_bytes
from ssrp_core.report.district_report import district_drawing, district_rows
from ssrp_core.report.fleet import figures
from ssrp_core.report.fleet.screen_words import breach_lines, left_out_rows, unserved_rows
from ssrp_ui.downloads import choose_paper, show_downloads
from ssrp_ui.fleet.desk import FleetDesk
from ssrp_ui.text import plain
from ssrp_ui.views import show_breaches, show_figures
from ssrp_ui.widgets import draw_map, show_table

_IN_VIEW = "too_few_buses", "fleet_kept_close"


def show_headline(desk: FleetDesk, fleet: Fleet, *, simulated: bool) -> None:
    """The figures, the bound, and whoever is not carried."""
    show_figures(desk.once(figures.fleet_figures, fleet))
    with st.container():
        said = [figures.peak_sentence(fleet), "The students are simulated." * simulated]
        st.caption(plain(" ".join(said)))
        with st.container():  # so that what follows keeps its place when the doubts go
            if doubts := desk.once(figures.caveats, fleet):
                st.warning(plain(" ".join(doubts)))
        show_breaches(breach_lines(fleet))
        if out := left_out_rows(fleet):
            schools = count(len({row["School"] for row in out}), "school")
            with st.expander(f":red[**{schools} left out** of a half or all of the day.] See why"):
                st.table([{k: plain(str(v)) for k, v in row.items()} for row in out])
        if rows := desk.once(unserved_rows, fleet):
            students = count(len({(row["School"], row["Student"]) for row in rows}), "student")
            with st.expander(f":red[**{students} unserved.** See who and why]"):
                show_table(rows)
        for found in (found for found in fleet.findings if found.code in _IN_VIEW):
            st.markdown(plain(str(found)))
        if notes := [f for f in fleet.findings if not f.breach and f.code not in _IN_VIEW]:
            with st.expander(count(len(notes), "note")):
                for note in notes:
                    st.caption(plain(str(note)))


def show_schools(desk: FleetDesk, fleet: Fleet) -> None:
    """A table and a map of them all."""
    show_table(rows := desk.once(district_rows, fleet))
    st.download_button("Download the table", csv_bytes(rows), "district.csv", on_click="ignore")
    draw_map(
        desk.streets,
        layers.bounds_of([], desk.streets),
        desk.once(district_drawing, fleet),
        key="district-map",
        layers=(layers.ROUTES, layers.SCHOOL),
    )


def show_buses(desk: FleetDesk, fleet: Fleet) -> None:
    """A row a bus, and what the district would need without the search."""
    show_table(desk.once(figures.bus_rows, fleet), whole=True)
    st.caption(plain(" ".join(figures.baseline_sentences(fleet))))


def show_exports(desk: FleetDesk, fleet: Fleet) -> None:
    """Every output, of all buses or of one."""
    from ssrp_core.report.fleet.export import FLEET_OUTPUTS, FleetRequest, everything  # slow

    buses, paper = st.columns([4, 1])
    bus = buses.selectbox(
        "Day sheets, notices, GIS and GPS files of",
        [bus.name for bus in fleet.buses],
        index=None,
        placeholder="Every bus",
    )
    request = FleetRequest(fleet, desk.streets, bus, choose_paper(paper))
    warnings = desk.once(lambda _: request.warnings(), fleet)
    show_downloads(FLEET_OUTPUTS, everything, request, warnings, "district")
