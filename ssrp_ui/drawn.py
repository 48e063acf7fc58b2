"""Which widgets the browser is known to have.

Streamlit sends a widget's value only in the run that sets it. If that run is cut short, a widget
that is new on the page appears at its first position, and reports that back as a change.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st


@contextmanager
def run_of(page: str) -> Iterator[None]:
    state = st.session_state
    if state.get("drawn-page") != page:
        state["drawn-page"], state["drawn"] = page, set()
    state["drawing"] = set()
    yield
    state["drawn"] = state["drawing"]  # not reached by a run that is cut short


def is_in_browser(key: str) -> bool:
    """Ask once for each widget that a run draws."""
    st.session_state.setdefault("drawing", set()).add(key)
    return key in st.session_state.get("drawn", ())
