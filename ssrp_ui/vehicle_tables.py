"""The Rules page: the tables of bus types and of alternate modes."""

from dataclasses import asdict, replace
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.column_config import CheckboxColumn, NumberColumn, TextColumn

from ssrp_core.errors import SettingsError
from ssrp_ui.text import plain
from ssrp_ui.workspace import Workspace

_BUS_COLUMNS = {
    "name": TextColumn("Type", max_chars=40),
    "count": NumberColumn("How many", min_value=0, step=1, help="Leave empty for no limit."),
    "seats": NumberColumn("Seats", min_value=1, step=1, help="Wheelchair riders included."),
    "wheelchairs": NumberColumn("Wheelchair places", min_value=0, step=1, default=0),
    "cost": NumberColumn("Cost ($ a day)", min_value=0, step=0.01),
}
_MODE_COLUMNS = {
    "name": TextColumn("Mode", max_chars=40),
    "fixed_cost": NumberColumn("$ a ride", min_value=0, step=0.01, default=0),
    "cost_per_mile": NumberColumn("$ a mile", min_value=0, step=0.01, default=0),
    "grades": TextColumn("Only grades", help="Such as 7-12."),
    "only": TextColumn("Only where", help="A roster column and its value, such as Pass=yes."),
    "door": CheckboxColumn("Takes door pickups", default=False),
    "wheelchair": CheckboxColumn("Takes wheelchairs", default=False),
}
_DTYPES = {"text": "string", "number": "Float64", "checkbox": "boolean"}


def vehicle_tables(space: Workspace) -> None:
    _table(
        space,
        "bus_types",
        "Bus types",
        _BUS_COLUMNS,
        "With no rows, every bus has the seats and the cost set under More in the sidebar.",
    )
    _table(
        space,
        "alternate_modes",
        "Alternate modes",
        _MODE_COLUMNS,
        "Such as a transit pass. These are offered beside the taxi or van of the sidebar's slider.",
    )


def _table(space: Workspace, name: str, title: str, columns: dict[str, Any], note: str) -> None:
    now = getattr(space.settings, name)
    types = {key: _DTYPES[column["type_config"]["type"]] for key, column in columns.items()}
    shown = pd.DataFrame(map(asdict, now), columns=list(columns)).astype(types)
    st.subheader(title, anchor=False)
    with st.form(name, border=False):
        st.caption(note)
        edited = st.data_editor(
            shown, key=f"{name}-{hash(now)}", column_config=columns, num_rows="dynamic"
        )
        if not st.form_submit_button(f"Use these {title.lower()}"):
            return
    rows = [
        {key: cell for key, cell in row.items() if not pd.isna(cell) and cell != ""}
        for row in edited.to_dict("records")
    ]
    typed: dict[str, Any] = {name: [row for row in rows if any(row.values())]}
    try:
        space.settings = replace(space.settings, **typed)
    except SettingsError as error:
        st.error(plain(str(error)))
    else:
        st.rerun()
