from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from ssrp_core import write_plan
from ssrp_core.model.evidence import SafetyCost
from ssrp_core.model.findings import breach, finding
from ssrp_core.report import safety_review as review
from ssrp_core.report.export import OUTPUTS, Request
from tests.report.test_exports import HOSTILE, make, pdf_pages, sheets
from tests.town import GRID, at, plan_of, scattered


def spot(x, y, street="Secret Lane", students=()):
    return dict(zip(("lat", "lon"), at(x, y), strict=True), street=street, students=list(students))


@cache
def plain_plan():
    return plan_of(scattered(7, 12))


def plan(street="Secret Lane"):
    """With findings of every kind, which are given in the wrong order."""
    base = plain_plan()
    *others, last = base.students
    a, b, c = (s.id for s in others[:3])
    run, stop = base.routes[0], base.routes[0].stops[0]
    findings = (
        finding("door_moved", c, **spot(1, 1), walk_m=80, stop="Elm Corner"),
        finding("approved_crossing", **spot(5, 5, "Fine Street")),
        *(breach("unsafe_crossing", key, **spot(2, 2, street)) for key in (a, b)),
        breach("stops_too_close", run.name, stop="A", other="B", stop_id=stop.id, least_m=100),
        breach("over_seats", run.name, found=9, limit=8),
    )
    return replace(
        base,
        students=(*others, replace(last, mode="unserved", why=finding("walled_off", last.id))),
        findings=findings,
        evidence=replace(base.evidence, safety=SafetyCost(bused=2, doors=1, dollars=1.5)),
        safety_review=(
            finding("crossing", **spot(3, 3, street, [a, b, c])),
            finding("access_only", run.name, **spot(4, 4, street)),
            finding("map_gaps", no_speed=0.25, no_sidewalk=0.9),
        ),
    )


def test_places_are_numbered_worst_first_with_the_children_whom_each_concerns():
    places, run = review.places_of(plan()), plan().routes[0]
    assert [(p.number, p.kind, len(p.students)) for p in places] == [
        (1, review.BROKEN, 2),
        (2, review.BROKEN, len(run.stops[0].students)),
        (3, review.UNSERVED, 1),
        (4, review.MOVED["morning"], 1),
        (5, review.VISIT, 3),
        (6, review.VISIT, run.load),
    ]
    assert places[0].words.endswith("The same holds for 1 more.")
    assert places[1].at == (run.stops[0].lat, run.stops[0].lon)
    assert places[2].at == (plan().students[-1].lat, plan().students[-1].lon)


def test_doors_moved_to_one_stop_keep_their_own_distances_and_the_furthest_leads():
    walks = {"a": (1, 30.48), "b": (2, 91.44), "c": (1, 152.4)}
    moved = [
        finding("door_moved", k, **spot(x, 1), walk_m=m, stop="X") for k, (x, m) in walks.items()
    ]
    first, second = review.places_of(replace(plain_plan(), findings=moved, safety_review=()))
    assert first.words.startswith("Student c is picked up 500 ft")
    assert first.words.endswith("Also moved here: a (100 ft).") and second.students == ("b",)


def test_the_pdf_and_the_workbook_have_the_figures_and_the_same_list():
    request = Request(plan(), GRID)
    words = " ".join(pdf_pages(make("safety-review.pdf", request)))
    rows = sheets(make("plan.xlsx", request))["Safety"]
    for place in review.places_of(plan()):
        assert place.words in words
        assert rows[place.number][:4] == [
            place.number,
            place.kind,
            place.words,
            len(place.students),
        ]
    for part in ("$1.50", "$270 a year", "25%", "90%", "meet no law", "Fine Street"):
        assert part in words and part in str(rows)
    assert "For staff only" in words


def test_a_public_output_has_counts_alone():
    request = Request(plan(), GRID)
    board = " ".join(pdf_pages(make("board-report.pdf", request)))
    assert "for safety: 3 students, at $270 a year" in board and "Secret" not in board
    assert not any(b"Secret" in make(name, request) for name, o in OUTPUTS.items() if o.public)


@pytest.mark.parametrize("text", HOSTILE[:3], ids=range(3))
def test_a_street_name_stays_text(text):
    assert text in " ".join(pdf_pages(make("safety-review.pdf", Request(plan(text)))))


def test_a_plan_without_the_safety_rules_is_not_called_safe():
    old = replace(plain_plan(), safety_review=None)
    paper = plan_of(scattered(7, 12), preset="paper")
    for unchecked, why in [(old, "before the safety rules"), (paper, "paper's assumptions")]:
        (page,) = pdf_pages(make("safety-review.pdf", Request(unchecked)))
        assert why in page and "Places to visit" not in page
        assert why in sheets(make("plan.xlsx", Request(unchecked)))["Safety"][1][1]
        assert "without the safety rules" in review.places_sentence(unchecked)


def test_many_moved_doors_are_counted_and_not_listed_on_the_plan_page():
    moved = [finding("door_moved", str(n), **spot(n, 1), walk_m=80, stop="X") for n in range(6)]
    many = replace(plain_plan(), findings=(*moved, finding("old_map")), safety_review=())
    assert review.brief_notes(many) == [str(finding("old_map"))]
    assert "6 places to visit (6 door pickups moved)" in review.places_sentence(many)
    assert review.brief_notes(replace(many, findings=moved[:1])) == [str(moved[0])]


def test_a_finding_that_was_edited_by_hand_is_passed_over():
    odd = finding("crossing", lat="north"), finding("map_gaps", no_speed="all")
    edited = replace(plain_plan(), safety_review=odd)
    assert "The map shows none" in pdf_pages(make("safety-review.pdf", Request(edited)))[0]


def test_solve_prints_one_line_and_export_writes_the_review(ssrp, town_files):
    code, errors = ssrp("solve", *town_files, "--iterations", 10, "--out", "plan.json")
    (line,) = (line for line in errors.splitlines() if line.startswith("Safety review"))
    assert code == 0 and all(part in line for part in ("to visit", "no speed limit", "GraphML"))
    write_plan(plan(), "plan.json")
    export = "export", "plan.json", *town_files[1:], "--document", "safety-review"
    assert "For staff" in ssrp(*export, "--out", "a.pdf")[1]
    assert "Secret Lane" in " ".join(pdf_pages(Path("a.pdf").read_bytes()))
