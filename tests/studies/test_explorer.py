"""Sliders: each answer is kept, and a looser limit never shows a dearer plan."""

from dataclasses import replace
from functools import cache
from threading import Event

import pytest

from ssrp_core.planning.planner import Planner
from ssrp_core.studies.explorer import Explorer
from tests.studies.test_sweep import LOOSER
from tests.town import GRID, faults, quick, roster_of, scattered


def visit(explorer, settings):
    """Every plan that is shown there."""
    shown = []
    final = explorer.ready(settings) or explorer.solve(settings, Event(), on_draft=shown.append)
    explorer.show(settings, final)
    return [*shown, final]


def explorer_of(seed):
    return Explorer(roster_of(scattered(seed, 40)), GRID, "Elm", cache(Planner))


@pytest.mark.parametrize("name", LOOSER)
def test_no_draft_at_a_looser_position_is_dearer_and_going_back_gives_the_same(name):
    explorer, base, ranks, answers = explorer_of(0), quick(capacity=12, iterations=3), [], {}
    for value in LOOSER[name]:
        shown = visit(explorer, settings := replace(base, **{name: value}))
        ranks += [(len(p.by_mode("unserved")), round(p.cost.total, 3)) for p in shown]
        answers[settings] = shown[-1]
        assert all(plan.settings == settings for plan in shown) and not faults(shown[0])
    assert ranks == sorted(ranks, reverse=True)
    assert all(visit(explorer, settings) == [plan] for settings, plan in answers.items())


@pytest.mark.parametrize("change", [{"max_walk_m": 150.0}, {"capacity": 7}, {"max_ride_s": 400.0}])
def test_a_tighter_position_begins_with_a_mended_plan_that_serves_everyone(change):
    explorer, settings = explorer_of(1), quick(capacity=20)
    visit(explorer, settings)
    first, *_ = visit(explorer, replace(settings, **change))
    assert first.evidence.status == "mended" and not first.by_mode("unserved") and not faults(first)


def test_beta_changes_the_edges_before_any_trip_is_listed_and_leaves_good_routes():
    explorer, settings = explorer_of(2), quick(capacity=12)
    before = visit(explorer, settings)[-1]
    first, *_, last = visit(explorer, replace(settings, beta=0.3))
    assert 0 < first.evidence.network.kept_count < before.evidence.network.kept_count
    assert first.evidence.listed_trips == 0 < last.evidence.listed_trips
    assert last.routes == before.routes and last.evidence.search.start_cost > last.cost.total


def test_an_answer_found_in_advance_gives_way_to_a_cheaper_plan_seen_since():
    explorer, settings = explorer_of(3), quick(capacity=12)
    good = visit(explorer, settings)[-1]
    looser = replace(settings, capacity=13)
    dear = replace(good, settings=looser, routes=(*good.routes, good.routes[0]))
    explorer.settle(looser, dear)
    assert explorer.ready(looser) is None
    explorer.show(looser, dear)
    assert explorer.ready(looser) is dear and explorer.cheaper(dear) is good
