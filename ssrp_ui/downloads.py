"""Buttons for every output of a plan or a fleet, with the public ones apart."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ssrp_core.report.outputs import Asked, Output
from ssrp_core.report.public import PUBLIC, STAFF
from ssrp_ui.text import plain


def choose_paper(place: DeltaGenerator) -> str:
    """As a request names it."""
    return place.radio("Paper", ["Letter", "A4"], horizontal=True).lower()


def show_downloads(
    outputs: Mapping[str, Output[Asked]],
    everything: Callable[[Asked], bytes],
    request: Asked,
    warnings: Sequence[str],
    stem: str,
) -> None:
    """A file is made only when its button is pressed. Its name begins with `stem`."""
    with st.container():
        for warning in warnings:
            st.warning(plain(warning))
    for column, is_public in zip(st.columns(2, border=True), (True, False), strict=True):
        column.subheader("Public" if is_public else "For staff", anchor=False)
        column.caption((PUBLIC if is_public else STAFF).partition(": ")[2].capitalize())
        for name, output in outputs.items():
            if output.public == is_public:
                column.download_button(
                    f"{output.label} ({name.partition('.')[2].upper()})",
                    partial(output.make, request),
                    f"{stem}-{output.folder}-{name}",
                    on_click="ignore",
                    width="stretch",
                )
    st.download_button(
        "Everything, for staff (ZIP)",
        partial(everything, request),
        f"{stem}-staff.zip",
        on_click="ignore",
        type="primary",
    )
