"""Tiny towns and problems whose answers can be worked out by hand."""

import networkx as nx
import numpy as np

from ssrp_core import Roster, Settings, VerificationError, plan_school
from ssrp_core.check.judge import Judge
from ssrp_core.model.roster import School, Student
from ssrp_core.routing.problem import Problem, Reach, TravelTable, riders_of
from ssrp_core.streets.from_graph import streets_from_graph

BLOCK_M = 200.0
LAT, LON = 40.0, -75.0


def at(x, y):
    """The latitude and longitude of a spot, in blocks east and north of the origin."""
    return LAT + y * BLOCK_M / 111_035, LON + x * BLOCK_M / 85_394


def add_street(graph, a, b, *, one_way=False, **tags):
    for node in (a, b):
        graph.add_node(node, y=at(*node)[0], x=at(*node)[1])
    tags = {
        "length": BLOCK_M * float(np.hypot(*np.subtract(a, b))),
        "highway": "residential",
    } | tags
    for tail, head in [(a, b)] if one_way else [(a, b), (b, a)]:
        graph.add_edge(tail, head, **tags)


def grid_graph(width=8, height=8):
    """Avenues run north and streets run east, a block apart."""
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for a, b in nx.grid_2d_graph(width, height).edges:
        add_street(graph, a, b, name=f"Avenue {a[0]}" if a[0] == b[0] else f"Street {a[1]}")
    return graph


def save_graph(graph, path):
    nx.write_graphml(nx.convert_node_labels_to_integers(graph), path)
    return path


GRID = streets_from_graph(grid_graph())


def student(key, x, y, **details):
    return Student(id=str(key), lat=at(x, y)[0], lon=at(x, y)[1], **{"school": "Elm"} | details)


def roster_of(students, school_at=(0, 0)):
    return Roster(tuple(students), (School("Elm", *at(*school_at)),))


def quick(**settings):
    """Settings at 10 m/s, so that a block takes 20 s."""
    return Settings(**{"speed_m_s": 10.0, "iterations": 1500, "workers": 2} | settings)


def plan_of(students, streets=GRID, school_at=(0, 0), **settings):
    return plan_school(roster_of(students, school_at), streets, quick(**settings))


def faults(plan, streets=GRID, students=None, school=None):
    """What `ssrp check` would list."""
    own = Roster(tuple(students or plan.students), (school or plan.school,))
    return [str(fault) for fault in Judge().faults(plan, own, streets)]


def assert_sound(plan, streets=GRID, students=None):
    """Raises as the guard does."""
    if found := faults(plan, streets, students):
        raise VerificationError("; ".join(found))


def scattered(seed, count, size=7):
    """Students all over the grid, with door pickups, siblings and their own limits."""
    random, students = np.random.default_rng(seed), []
    for key in range(count):
        if not students or random.random() > 0.15:
            x, y = random.uniform(0, size, 2)
        limit = random.choice([None, 150.0, 400.0])
        students.append(student(key, x, y, door=bool(random.random() < 0.15), max_walk_m=limit))
    return students


def line_problem(homes, *, walk=0.0, sites=None, doors=(), virtual=0.0, **options):
    """Homes on a straight road from the school at 0. A metre takes a second."""
    places = np.array([*(sites or sorted(set(homes))), 0], float)
    apart = np.abs(places[:, None] - places)

    def within(home, limit):
        walks = np.abs(places[:-1] - home)
        order = np.argsort(walks, kind="stable")
        order = order[walks[order] <= limit]
        return order, walks[order]

    door = [rider in doors for rider in range(len(homes))]
    return Problem(
        **{
            "travel": TravelTable(apart, apart),
            "school": len(places) - 1,
            "seats": np.ones(len(homes), np.int64),
            "reach": Reach.from_rows(
                [within(h, 0 if d else walk) for h, d in zip(homes, door, strict=True)]
            ),
            "door": np.array(door),
            "virtual": Reach.from_rows(
                [within(h, virtual if d else -1) for h, d in zip(homes, door, strict=True)]
            ),
            "alternate_price": np.full(len(homes), np.inf),
            "capacity": 10,
            "max_ride_s": 1e6,
            "bus_cost": 1000.0,
        }
        | options
    )


def random_problem(seed, *, fixed_stops=False, riders=5, sites=5):
    """A tiny case with one-way costs, and at random an alternate mode, a depot or a fleet limit."""
    random = np.random.default_rng(seed)
    sites = riders if fixed_stops else sites
    points = random.uniform(0, 100, (sites + 2, 2))
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    drive = np.ceil(apart * random.uniform(1, 1.5, apart.shape))
    for via in range(len(drive)):
        drive = np.minimum(drive, drive[:, [via]] + drive[via])
    homes = np.arange(riders) if fixed_stops else random.integers(sites, size=riders)
    door = np.zeros(riders, bool) if fixed_stops else random.random(riders) < 0.3

    def within(home, limit):
        order = np.argsort(apart[home, :sites])
        order = order[apart[home, order] <= limit]
        return order, apart[home, order]

    walks = np.where(door | fixed_stops, 0, random.uniform(0, 60, riders))
    prices = random.uniform(0.3, 3) * drive[homes, sites]
    return Problem(
        travel=TravelTable(drive, drive),
        school=sites,
        seats=np.ones(riders, np.int64) if fixed_stops else random.choice([1, 1, 1, 2], riders),
        reach=Reach.from_rows([within(*pair) for pair in zip(homes, walks, strict=True)]),
        door=door,
        virtual=Reach.from_rows(
            [within(h, 40 if d else -1) for h, d in zip(homes, door, strict=True)]
        ),
        alternate_price=np.where(
            random.random(riders) < random.choice([0, 0.7, 1]), prices, np.inf
        ),
        capacity=int(random.integers(2, 6)),
        max_ride_s=float(drive[:sites, sites].max() + random.integers(10, 120)),
        dwell_stop_s=5.0,
        dwell_student_s=2.0,
        bus_cost=float(random.choice([0, 30, 200])),
        max_buses=random.choice([None, None, None, 2]),
        depot=random.choice([None, None, sites + 1]),
    )


def assert_valid(problem, solution):
    aboard = [rider for tour in solution for rider in riders_of(tour)]
    assert len(aboard) == len(set(aboard))
    assert problem.max_buses is None or len(solution) <= problem.max_buses
    for tour in solution:
        assert 0 < problem.load(riders_of(tour)) <= problem.capacity
        assert problem.measure(tour)[1] <= problem.max_ride_s + 1e-6
        for visit in tour:
            assert visit.riders
            assert all(visit.site in problem.reach.row(rider)[0] for rider in visit.riders)
    if problem.max_buses is None:
        assert np.isfinite(problem.alternate_price[problem.left_off(solution)]).all()
