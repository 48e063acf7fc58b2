"""Find a browser tab's work again after a reload, by a secret that only that tab holds."""

import secrets
import time
from collections.abc import Callable
from threading import Lock
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

_KEPT_S = 24 * 3600
_MOST_KEPT = 50
# sessionStorage outlives a reload, belongs to one tab, and is in no link that could be passed on.
_SCRIPT = """export default function ({ data, setStateValue }) {
  if (data.secret) sessionStorage.setItem("ssrp", data.secret);
  else setStateValue("held", sessionStorage.getItem("ssrp") || "none");
}"""
_kept: dict[str, tuple[float, Any]] = {}
_lock = Lock()


def is_open() -> Callable[[], bool]:
    """For another thread to ask whether this run's tab is still there."""
    run = get_script_run_ctx()
    return lambda: (
        not (run and runtime.exists()) or runtime.get_instance().is_active_session(run.session_id)
    )


def restore(key: str, create: Callable[[], Any]) -> None:
    """Put this tab's object in the session under `key`. The first run may stop to ask the tab."""
    state = st.session_state
    if "tab-secret" not in state:
        held = (state.get("tab") or {}).get("held")
        if held is not None or not _kept:
            found = _kept.get(str(held))
            state[key] = found[1] if found else create()
            state["tab-secret"] = held if found else secrets.token_urlsafe(24)
    component = st.components.v2.component("ssrp_tab", js=_SCRIPT)
    component(key="tab", data={"secret": state.get("tab-secret")}, on_held_change=lambda: None)
    if "tab-secret" not in state:
        st.stop()
    with _lock:
        _kept.pop(state["tab-secret"], None)
        _kept[state["tab-secret"]] = time.monotonic(), state[key]
        for secret, (seen, _) in list(_kept.items()):
            if len(_kept) > _MOST_KEPT or time.monotonic() - seen > _KEPT_S:
                del _kept[secret]
