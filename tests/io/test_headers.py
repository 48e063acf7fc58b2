"""Headers in the manner of student systems, GIS tools and offices. They are model-labelled.

A label is a role, or "need" for a column to ask about, or "other".
"""

import csv
import io
import json
from collections import Counter
from pathlib import Path

import pytest

from ssrp_core.base.files import Upload
from ssrp_core.io.roster.answers import Answers
from ssrp_core.io.roster.table import roster_table
from ssrp_core.io.tables.formats import read_sheets
from ssrp_core.report.reading import asked_about

SAME_ROLE = {"ambulatory": "wheelchair", "school_code": "school"}
HARMLESS = {"name", "number", "city", "state", "zip"}  # no plan depends on these
BESIDE = {"lat": ["Longitude"], "lon": ["Latitude"], "point": []}
PLACES = {"Latitude": ["44.5012"] * 8, "Longitude": ["-93.4912"] * 8}


def outcome(header, values, label, **_):
    columns = {h: PLACES[h] for h in BESIDE.get(label, PLACES)} | {header: values}
    text = io.StringIO()
    csv.writer(text).writerows([list(columns), *zip(*columns.values(), strict=True)])
    table = roster_table(read_sheets(Upload("r.csv", text.getvalue().encode())), Answers())
    role = next((SAME_ROLE.get(r, r) for r, h in table.columns.items() if h == header), None)
    if role not in (None, label):
        return "wrong"
    return "asked" if asked_about(table) else "read" if role or label == "other" else "dropped"


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).with_name("headers").glob("*.jsonl")), ids=lambda p: p.stem
)
def test_none_gets_a_wrong_role_or_is_lost_and_few_need_a_question(path):
    items = list(map(json.loads, path.read_text("utf-8").splitlines()))
    outcomes = {item["header"]: outcome(**item) for item in items}
    assert [header for header, kind in outcomes.items() if kind == "wrong"] == []
    assert {item["label"] for item in items if outcomes[item["header"]] == "dropped"} <= HARMLESS
    plain = Counter(outcomes[item["header"]] for item in items if item["label"] != "need")
    assert len(items) == 100 and plain["read"] >= 0.85 * plain.total()
