import pytest
import shapely
from shapely import LineString, Point, box

from abrp_geo import AbrpWarning
from abrp_geo.model import polyline
from tests.invariants import check


def test_no_route_enters_any_closed_area(town):
    closures = town.grid().closures(box(250, -50, 350, 450), box(550, 350, 650, 850))
    plan = town.plan((700, 790), (300, 205), (700, 10), closures=closures)
    assert [(entry.id, entry.cause) for entry in plan.unserved] == [("r2", "in_closure")]
    routes = [LineString(polyline.decode(leg.path)) for trip in plan.trips for leg in trip.legs]
    assert not shapely.intersects(routes, closures.union_all()).any()
    assert plan.roads.closed_roads == 3 + 9
    check(plan)


def test_the_dry_part_of_a_flooded_road_is_served_and_the_far_side_is_cut_off(town):
    town.grid().way((800, 0), (3000, 0))
    plan = town.plan((1450, -5), (1570, -5), closures=town.closures(box(1500, -100, 1550, 100)))
    assert [stop.id for stop in plan.trips[0].stops] == ["r1"]
    assert [(entry.id, entry.cause) for entry in plan.unserved] == [("r2", "cut_off")]
    assert "boat or air" in str(plan)


def test_nobody_is_snapped_out_of_a_dry_pocket(town):
    ring = box(20, 20, 180, 180) - box(80, 80, 120, 120)
    assert town.grid().plan((100, 100), closures=town.closures(ring)).unserved[0].cause == "cut_off"


@pytest.mark.parametrize(
    "shape",
    [
        Point(400, 0),
        LineString([(400, -60), (400, 60)]),
        LineString([(385, 3), (415, -3)]),
        LineString([(385, 30), (415, 30)]),
    ],
)
def test_closing_a_bridge_leaves_the_road_beneath_open(town, shape):
    town.way((0, 0), (200, 0), (600, 0), (900, 0), name="Beneath")
    town.way((200, 0), (400, -100))
    town.way((400, -100), (400, 100), bridge="yes")
    town.way((400, 100), (400, 900))
    people = (800, -5), (405, 800)
    assert not town.plan(*people).unserved
    plan = town.plan(*people, closures=town.closures(shape))
    assert [entry.id for entry in plan.unserved] == ["r2"]
    assert plan.roads.closed_roads == 1


def test_a_line_along_a_street_leaves_the_cross_streets_open(town):
    plan = town.grid().plan((410, 700), closures=town.closures(LineString([(0, 402), (800, 398)])))
    assert (plan.roads.closed_roads, plan.unserved) == (4, ())


def test_a_line_across_streets_cuts_them_all(town):
    plan = town.grid().plan(
        (410, 700), closures=town.closures(LineString([(-50, 300), (850, 300)]))
    )
    assert (plan.roads.closed_roads, plan.unserved[0].cause) == (5, "cut_off")


def test_a_slowdown_counts_only_inside_its_area(town):
    town.way((0, 0), (2000, 0))
    slow = town.closures(box(500, -50, 750, 50), slowdown=[3])
    usual, slowed = (town.plan((1000, -5), stop_side="any", closures=c) for c in (None, slow))
    # Twice through 250 m, which usually take 36 s.
    assert slowed.trips[0].drive_s - usual.trips[0].drive_s == pytest.approx(2 * 2 * 36, abs=3)
    assert (slowed.roads.closed_roads, slowed.roads.slowed_roads) == (0, 1)


def test_warns_if_nothing_closes_and_reuses_the_cached_roads(town, monkeypatch):
    town.grid().plan((300, 190))
    monkeypatch.delattr("abrp_geo.roads.loading.build_roadmap")
    with pytest.warns(AbrpWarning, match="No road is closed"):
        town.plan((300, 190), closures=town.closures(box(5000, 5000, 5100, 5100)))


@pytest.mark.parametrize(("oneway", "step"), [("yes", 1), ("1", 1), ("true", 1), ("-1", -1)])
def test_a_point_closes_both_carriageways_however_they_are_tagged(town, oneway, step):
    town.grid().way((0, 0), (0, -100), (0, -112))
    town.way((800, 0), (800, -100), (800, -112))
    town.way((0, -112), (800, -112), name="Dual", oneway="yes")
    town.way(*[(800, -100), (0, -100)][::step], name="Dual", oneway=oneway)
    assert town.plan((700, 790), closures=town.closures(Point(400, -113))).roads.closed_roads == 2
