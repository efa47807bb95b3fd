"""A WZDx event that gives only its two ends closes the road between them, and no other."""

import json
import random

import osmium
import pandas as pd
import pytest
import shapely
from shapely import LineString
from shapely.ops import substring

import abrp_geo
from abrp_geo import AbrpWarning
from abrp_geo.model import polyline
from tests.invariants import check
from tests.support import seeds

BEND = [(200, 0), (200, 300), (300, 400), (400, 300), (400, 0)]


def feed(folder, ends, name="", kind="MultiPoint", **more):
    """Write an event between (lat, lon) ends."""
    details = {"event_type": "work-zone", "road_names": [name]}
    event = {
        "type": "Feature",
        "properties": {"core_details": details, "vehicle_impact": "all-lanes-closed"} | more,
        "geometry": {"type": kind, "coordinates": [end[::-1] for end in ends]},
    }
    path = folder / "feed.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [event]}))
    return path


def between(town, *ends, **more):
    return feed(town.path.parent, [town.latlon(*end) for end in ends], **more)


def closed_in(town, plan):
    lines = (polyline.decode(path, 5) for path in plan.background.closed)
    return shapely.MultiLineString([[town.xy(lat, lon) for lon, lat in line] for line in lines])


def assert_closed(town, plan, *lines):
    assert closed_in(town, plan).hausdorff_distance(shapely.MultiLineString(lines)) < 6


@pytest.fixture
def bend(town):
    """A road with a bend, which a short cut spares and a lane crosses."""
    town.way((0, 0), *BEND, (900, 0), name="North Hill Road")
    town.way((200, 0), (400, 0), name="Short Cut")
    town.way((0, 0), (0, 300), (200, 300), (400, 300), (600, 300), name="Cross Lane")
    town.way((300, 400), (300, 800), name="Top Close")
    return town


@pytest.mark.parametrize("kind", ["MultiPoint", "LineString"])
@pytest.mark.parametrize("name", ["N Hill Rd", "SR 9", ""])
def test_the_bend_is_closed_and_the_other_streets_stay_open(bend, name, kind):
    closures = between(bend, (203, 50), (398, 50), name=name, kind=kind)
    plan = bend.plan((590, 295), (800, -5), closures=closures)
    assert_closed(bend, plan, [(200, 50), *BEND[1:-1], (400, 50)])
    assert not plan.unserved
    check(plan)


@pytest.mark.parametrize(("name", "line"), [("N Hill Rd", BEND), ("Short Cut", BEND[::4])])
def test_the_name_chooses_between_two_streets_that_join_the_ends(bend, name, line):
    plan = bend.plan((590, 295), closures=between(bend, (202, -2), (397, 2), name=name))
    assert_closed(bend, plan, line)


def test_a_parallel_road_stays_open_and_the_other_carriageway_does_not(town):
    there, back = (
        [(100, 0), (120, 8), (880, 8), (900, 0)],
        [(900, 0), (880, -8), (120, -8), (100, 0)],
    )
    town.way((0, 0), (100, 0), name="Parkway")
    town.way((900, 0), (1000, 0), name="Parkway")
    for half in (there, back):
        town.way(*half, name="Parkway", oneway="yes")
    town.way((0, 0), (0, 25), (1000, 25), (1000, 0), name="Frontage Road")
    plan = town.plan((950, -5), closures=between(town, (300, 5), (700, -2)))
    assert_closed(town, plan, [(300, 8), (700, 8)], [(300, -8), (700, -8)])
    assert not plan.unserved


def test_a_road_that_changes_its_name_or_leaves_the_map_is_closed_with_a_warning(town):
    town.way((0, 0), (300, 0), name="First Street")
    town.way((300, 0), (600, 0), name="Second Street")
    for ends, closed in [((200, 500), (200, 500)), ((400, 900), (400, 600))]:
        with pytest.warns(AbrpWarning, match="Only the two ends are given"):
            plan = town.plan((100, -5), closures=between(town, *((x, 0) for x in ends)))
        assert_closed(town, plan, [(x, 0) for x in closed])


def test_it_holds_in_a_saved_plan_until_the_feed_ends_it(bend, tmp_path):
    ends = (200, 50), (400, 50)
    bend.plan((800, -5), closures=between(bend, *ends)).save(tmp_path / "pack")
    # Cross Lane meets the closed stretch between its ends, and the bend leads on to Top Close.
    call = bend.table((305, 700), id=["late"])
    plan = abrp_geo.replan(tmp_path / "pack", at=10, requests=call)
    assert [(entry.id, entry.cause) for entry in plan.unserved] == [("late", "cut_off")]
    plan = abrp_geo.replan(plan, at=20, closures=between(bend, *ends, event_status="completed"))
    assert (plan.closures, plan.unserved) == ((), ())


def test_the_same_points_in_another_file_close_only_their_spots(bend):
    roads, ends = abrp_geo.load_roads(bend.save()), [(200, 50), (400, 50)]
    points = bend.closures(shapely.MultiPoint(ends))
    assert not bend.plan((305, 700), closures=points, roads=roads).unserved
    assert bend.plan((305, 700), closures=between(bend, *ends), roads=roads).unserved


@pytest.fixture(scope="module")
def monaco_ways():
    """The long, named main roads on which a bus can stop, read from the raw file."""
    ways = osmium.FileProcessor(abrp_geo.demo_inputs()["roads"]).with_locations()
    lines = [
        (way.tags["name"], LineString([(node.lon, node.lat) for node in way.nodes]))
        for way in ways
        if way.is_way()
        and way.tags.get("highway") in ("primary", "secondary", "tertiary")
        and "name" in way.tags
        and not {"tunnel", "bridge"} & dict(way.tags).keys()
        and all(node.location.valid() for node in way.nodes)
    ]
    inner = shapely.box(7.412, 43.728, 7.436, 43.748)
    return [(name, line) for name, line in lines if line.length > 0.002 and line.within(inner)]


@pytest.mark.parametrize("seed", seeds(12))
def test_no_route_drives_a_closed_stretch_of_a_real_road(demo, monaco_ways, tmp_path, seed):
    name, line = random.Random(seed).choice(monaco_ways)
    stretch = substring(line, 0.1, 0.9, normalized=True)
    ends = [stretch.coords[at][::-1] for at in (0, -1)]
    beside = [line.interpolate(share, normalized=True) for share in (0.02, 0.3, 0.5, 0.7, 0.98)]
    calls = pd.DataFrame([(point.y, point.x) for point in beside], columns=["lat", "lon"])
    inner = substring(stretch, 0.05, 0.95, normalized=True)

    def driven(**closures):
        """Return the share of the stretch that lies within about 20 cm of a route."""
        plan = abrp_geo.plan(calls, (43.7304, 7.4114), 20, roads=demo["roads"], **closures)
        paths = [polyline.decode(leg.path) for trip in plan.trips for leg in trip.legs]
        routes = shapely.MultiLineString([path for path in paths if len(path) > 1])
        return (inner & routes.buffer(2e-6)).length / inner.length

    assert driven() > 0.3
    assert driven(closures=feed(tmp_path, ends, name)) < 0.02
