import bz2
import gzip
import re

import osmnx as ox
import pandas as pd
import pytest

import abrp_geo
from abrp_geo.roads.loading import open_roads
from tests.invariants import check
from tests.support import real_data

PEOPLE = (700, 610), (100, 390)


@pytest.mark.parametrize(
    "change",
    [
        gzip.compress,
        bz2.compress,
        lambda xml: re.sub(rb'(node id|nd ref)="', rb'\1="-', xml),
        lambda xml: re.sub(rb"(?s)(<node.*</node>)(.*</way>)", rb"\2\1", xml),
    ],
    ids=["gzip", "bzip2", "negative ids", "ways first"],
)
def test_osm_as_people_have_it(town, tmp_path, change):
    expected = town.grid().plan(*PEOPLE).summary
    (other := tmp_path / "other").write_bytes(change(town.path.read_bytes()))
    assert town.plan(*PEOPLE, roads=other).summary == expected


def test_a_clipped_way_is_not_joined_across_its_gap(town, tmp_path):
    town.grid().way((800, 0), (900, 0), (1000, 0), (1100, 0), (2000, 0))
    lines = town.save().read_text().splitlines()
    (clipped := tmp_path / "clipped.osm").write_text(
        "\n".join(
            line for line in lines if not line.startswith(f'<node id="{town.node((1000, 0))}"')
        )
    )
    assert town.plan((1900, -5), roads=clipped).unserved[0].cause == "unreachable"


@pytest.mark.slow
def test_the_network_goes_out_to_osmnx_and_comes_back(demo, demo_plan, tmp_path):
    graph = demo["roads"].to_networkx()
    assert ox.graph_to_gdfs(graph, nodes=False).crs == "epsg:4326"
    ox.save_graphml(graph, tmp_path / "roads.graphml")
    for roads in (graph, ox.project_graph(graph), tmp_path / "roads.graphml"):
        with pytest.warns(abrp_geo.AbrpWarning, match="no turn restrictions"):
            plan = abrp_geo.plan(**demo | {"roads": roads})
        assert plan.summary.total_arrival_s == pytest.approx(
            demo_plan.summary.total_arrival_s, rel=0.05
        )
        assert plan.trips[0].osm_nodes == ()


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress])
def test_graphml_may_be_compressed(town, tmp_path, compress):
    plain, packed = tmp_path / "roads.graphml", tmp_path / "packed"
    ox.save_graphml(abrp_geo.load_roads(town.grid().save()).to_networkx(), plain)
    packed.write_bytes(compress(plain.read_bytes()))
    assert town.plan(*PEOPLE, roads=packed).trips == town.plan(*PEOPLE, roads=plain).trips


@pytest.mark.parametrize(
    ("name", "side"),
    [
        ("shibuya.osm.bz2", "left"),
        ("helsinki.overpass.json", "right"),
        ("cebu.graphml", "right"),
        ("porto-alegre.osm.pbf", "right"),
    ],
)
def test_real_files_of_every_format(name, side):
    path = real_data(f"osm/{name}")
    points = pd.DataFrame(open_roads(path).roadmap.segments.lonlat, columns=["lon", "lat"])
    plan = abrp_geo.plan(
        points.sample(15, random_state=0), tuple(points.median()[::-1]), 8, roads=path
    )
    assert check(plan)["settings"]["drive_on"] == side
    assert plan.summary.people >= 12


@pytest.mark.parametrize(
    "content",
    [
        abrp_geo.demo_inputs()["roads"].read_bytes()[:90_000],
        b"",
        b"id,lat,lon\n",
        b'{"elements": [], "remark": "runtime error: Query timed out"}',
        b'{"type": "FeatureCollection"}',
        b'<osm version="0.6"></osm>',
        b"<graphml><graph",
    ],
    ids=range(7),
)
def test_a_broken_road_file_is_named(tmp_path, content):
    (path := tmp_path / "broken.osm.pbf").write_bytes(content)
    with pytest.raises(abrp_geo.InputError, match=r"broken\.osm\.pbf"):
        abrp_geo.load_roads(path)


@pytest.mark.parametrize(
    "damage",
    [
        lambda b: b"",
        lambda b: b[: len(b) // 2],
        lambda b: b[:3000] + bytes(x ^ 1 for x in b[3000:3100]) + b[3100:],
    ],
)
def test_a_damaged_cache_rebuilds_itself(town, tmp_path, monkeypatch, damage):
    monkeypatch.setenv("ABRP_GEO_CACHE", str(tmp_path / "cache"))
    expected = town.grid().plan(*PEOPLE)
    (cached,) = (tmp_path / "cache" / "roads").iterdir()
    cached.write_bytes(damaged := damage(cached.read_bytes()))
    assert town.plan(*PEOPLE) == expected
    assert cached.read_bytes() != damaged


def test_a_cache_that_cannot_be_written_only_warns(town, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("ABRP_GEO_CACHE", str(tmp_path / "file"))
    assert any(
        "Nothing could be cached" in warning for warning in town.grid().plan(*PEOPLE).warnings
    )
