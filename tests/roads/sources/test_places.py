"""`--place`, against a stand-in Nominatim."""

import hashlib

import pytest
import shapely
from pyproj import Geod

import abrp_geo
from abrp_geo.roads.sources.places import geocode

CENTRE = shapely.Point(7.42, 43.735)


def hit(name, category, kind, shape, importance=0.5, rank=18):
    return {
        "display_name": name,
        "class": category,
        "type": kind,
        "place_rank": rank,
        "importance": importance,
        "lat": str(shape.centroid.y),
        "lon": str(shape.centroid.x),
        "geojson": shape.__geo_interface__,
    }


STATION = hit("Gare", "building", "train_station", CENTRE.buffer(0.0005), 0.9, 30)
TOWN = hit("Ville", "place", "town", CENTRE)
COMMUNE = hit("Commune", "boundary", "administrative", CENTRE.buffer(0.02), 0.4, 16)
PROVINCE = hit("Province", "boundary", "administrative", CENTRE.buffer(1), 0.4, 8)
ELSEWHERE = hit("Ville, Far", "boundary", "administrative", shapely.box(1, 1, 1.1, 1.1), 0.1)
PARK = hit("Parc", "leisure", "park", CENTRE.buffer(0.01), 0.8, 24)


def km2(shape):
    return abs(Geod(ellps="WGS84").geometry_area_perimeter(shape)[0]) / 1e6


@pytest.mark.slow
@pytest.mark.parametrize(
    ("hits", "chosen"),
    [
        ([STATION, TOWN, COMMUNE], COMMUNE),
        ([ELSEWHERE, PARK, COMMUNE], COMMUNE),
        ([STATION, PARK], PARK),
    ],
)
def test_the_command_says_what_it_matched(server, cli, hits, chosen):
    server.places = hits
    status, _, messages = cli("facilities", "--place", "Ville")
    area = km2(shapely.geometry.shape(chosen["geojson"]))
    assert status == 0
    assert f"Ville is {chosen['display_name']}, {area:.1f} km²" in messages
    assert ("Not Ville, Far" in messages) == (ELSEWHERE in hits)


@pytest.mark.parametrize("others", [[STATION], [PROVINCE], [ELSEWHERE, PARK]])
def test_a_town_that_is_a_point_gets_a_circle_and_says_so_every_time(server, others):
    server.places = [*others, TOWN]
    for _ in range(2):
        with pytest.warns(abrp_geo.AbrpWarning, match="is Ville, 50.2 km².*4 km around"):
            assert km2(geocode("Ville")) == pytest.approx(50.2, abs=0.1)
    assert len(server.asked) == 1


@pytest.mark.parametrize(("hits", "words"), [([], "called 'Ville'\\."), ([STATION], "only Gare")])
def test_a_building_is_no_region(server, hits, words):
    server.places = hits
    with pytest.raises(abrp_geo.InputError, match=words):
        geocode("Ville")


@pytest.mark.parametrize("reply", [{"error": "Blocked"}, [{"display_name": "Blocked"}]])
def test_an_answer_of_another_shape_is_passed_on(server, reply):
    server.places = reply
    with pytest.raises(abrp_geo.AbrpError, match=r"Blocked.*ABRP_GEO_NOMINATIM_URL.*--bbox"):
        geocode("Ville")


def test_a_bare_outline_in_the_cache_serves_only_offline(server, tmp_path):
    path = tmp_path / "cache/places" / f"{hashlib.sha256(b'Ville').hexdigest()[:32]}.json"
    path.parent.mkdir(parents=True)
    path.write_text(shapely.to_geojson(old := CENTRE.buffer(0.001)))
    server.places, server.mishaps = [COMMUNE], [(504, "", {})]
    assert geocode("Ville").area == pytest.approx(old.area)
    assert geocode("Ville").area > 100 * old.area
    assert not server.waits
