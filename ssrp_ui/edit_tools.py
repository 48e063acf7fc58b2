"""The Edit page: change a route, a stop or a student, and lock them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from ssrp_core import Plan, SsrpError
from ssrp_core.base.units import count
from ssrp_core.model.assignment import Locks
from ssrp_core.model.plan import PlannedStudent
from ssrp_core.model.roster import LatLon
from ssrp_core.report.style import mode_name
from ssrp_core.studies.editing import Editor
from ssrp_ui.text import plain
from ssrp_ui.widgets import bound
from ssrp_ui.workspace import Workspace

_NEW_BUS, _OFF_BUS = "A new bus", "No alternate mode is open to them, so they will be unserved."
Apply = Callable[..., None]


def history_buttons(space: Workspace) -> None:
    locks = space.locks
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Undo", on_click=space.undo, disabled=not space.past)
        st.button("Redo", on_click=space.redo, disabled=not space.future)
        st.button("Optimise the rest", type="primary", on_click=space.optimise_again)
        st.button(
            "Unlock all", on_click=setattr, args=(space, "locks", Locks()), disabled=not locks
        )
        st.caption(
            f"Locked: {count(len(locks.routes), 'route')} and "
            f"{count(len(locks.students), 'student')}. Edits and locks are the "
            f"{space.settings.direction}'s alone."
        )


def edit_tools(
    space: Workspace, plan: Plan
) -> tuple[str | None, int, Callable[[LatLon], None] | None]:
    """Returns the chosen route and stop, and what a click on the map does."""

    def apply(change: Callable[..., None], *arguments: Any) -> None:
        editor = Editor(plan, space.streets)
        try:
            change(editor, *arguments)
            space.show_edit(editor.plan())
        except SsrpError as error:
            st.toast(plain(str(error)), duration="long")

    routes = {route.name: route for route in plan.routes}
    if not routes:
        st.caption("This plan has no routes to edit.")
        return None, 0, None
    name = st.selectbox("Route", list(routes), key="edit-route")
    _lock_box(space, plan, "Lock this route", "routes", {name})
    labels = [
        f"{n}. {stop.name} ({len(stop.students)})" for n, stop in enumerate(routes[name].stops, 1)
    ]
    index = labels.index(st.selectbox("Stop", labels, key="edit-stop"))
    _stop_tools(space, plan, name, index, apply)
    clicks: dict[str, Callable[[LatLon], None] | None] = {
        "Does nothing": None,
        "Moves this stop": partial(apply, Editor.move_stop, name, index),
        "Adds a stop": partial(apply, Editor.add_stop, name),
    }
    click = clicks[st.radio("A click on the map", list(clicks), horizontal=True)]
    _student_tools(space, plan, name, index, apply)
    return name, index, click


def _stop_tools(space: Workspace, plan: Plan, name: str, index: int, apply: Apply) -> None:
    stops = next(route.stops for route in plan.routes if route.name == name)
    with st.container(horizontal=True):
        st.button(
            "Earlier",
            on_click=apply,
            args=(Editor.reorder, name, index, index - 1),
            disabled=index == 0,
        )
        st.button(
            "Later",
            on_click=apply,
            args=(Editor.reorder, name, index, index + 1),
            disabled=index == len(stops) - 1,
        )
        st.button("Remove", on_click=apply, args=(Editor.remove_stop, name, index))

    def give(other: str) -> None:
        apply(Editor.give_stop, name, index, None if other == _NEW_BUS else other)

    others = [*(route.name for route in plan.routes if route.name != name), _NEW_BUS]
    bound(st.selectbox, "Give this stop to", "edit-give", None, give, options=others, index=None)
    _lock_box(
        space, plan, "Lock this stop, with its students", "students", set(stops[index].students)
    )


def _student_tools(space: Workspace, plan: Plan, name: str, index: int, apply: Apply) -> None:
    students = {f"{s.id} {s.name}".strip(): s for s in plan.students}
    label = st.selectbox("Student", list(students), index=None, key="edit-student")
    if (student := students.get(label or "")) is None:
        return
    key, modes = student.id, [mode.name for mode in student.alternate_modes(plan.settings)]
    st.caption(plain(f"Now: {_place_of(plan, student)}"))
    if student.mode == "not_riding":
        st.caption(plain(f"{student.reason} The roster decides this."))
        return
    with st.container(horizontal=True):
        st.button("Move to this stop", on_click=apply, args=(Editor.move_student, key, name, index))
        for mode in modes:
            st.button(plain(f"Send by {mode}"), on_click=apply, args=(Editor.take_off, key, mode))
        if not modes:
            st.button(
                "Take off the bus", on_click=apply, args=(Editor.take_off, key), help=_OFF_BUS
            )
    _lock_box(space, plan, "Lock this student", "students", {key})


def _place_of(plan: Plan, student: PlannedStudent) -> str:
    stops = (
        f"{route.name}, {stop.name}"
        for route in plan.routes
        for stop in route.stops
        if student.id in stop.students
    )
    return next(stops, student.alternate or mode_name(student.mode, plan.direction))


def _lock_box(space: Workspace, plan: Plan, label: str, kind: str, keys: set[str]) -> None:
    held: frozenset[str] = getattr(space.locks, kind)

    def store(locked: bool) -> None:
        if space.job is not None and not space.job.done.is_set():
            space.adopt(plan, space.settings)  # or the search would change what was just locked
        space.locks = replace(space.locks, **{kind: held | keys if locked else held - keys})

    bound(st.checkbox, label, label, bool(keys) and keys <= held, store, disabled=not keys)
