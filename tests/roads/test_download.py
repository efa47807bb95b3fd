"""The real download code against a stand-in Overpass and Nominatim that serve the demo's roads."""

import json
import re
import shutil
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, unquote_plus

import osmium
import osmnx as ox
import pytest
import shapely

import abrp_geo
from abrp_geo.roads.geometry import box_around, box_parts, widened
from abrp_geo.roads.sources import download

MONACO = shapely.box(7.39, 43.715, 7.45, 43.76)


@pytest.fixture(scope="module")
def elements():
    found, kinds = [], {"n": "node", "w": "way", "r": "relation"}
    for item in osmium.FileProcessor(abrp_geo.demo_inputs()["roads"]):
        found.append({"type": kinds[item.type_str()], "id": item.id, "tags": dict(item.tags)})
        if item.is_node():
            found[-1] |= {"lat": item.lat, "lon": item.lon}
        elif item.is_way():
            found[-1]["nodes"] = [node.ref for node in item.nodes]
        else:
            found[-1]["members"] = [
                {"type": kinds[m.type], "ref": m.ref, "role": m.role} for m in item.members
            ]
    return found


@pytest.fixture
def server(elements, tmp_path, monkeypatch):
    class StandIn(BaseHTTPRequestHandler):
        def do_GET(self):
            place = {
                "geojson": MONACO.__geo_interface__,
                "boundingbox": ["43.715", "43.76", "7.39", "7.45"],
            }
            place |= {"lat": "43.73", "lon": "7.42", "importance": 1, "display_name": "Monaco"}
            self.answer(self.path, [place] * ("Monaco" in self.path))

        def do_POST(self):
            query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][
                0
            ]
            roads = [e for e in elements if e["type"] == "way" and "highway" in e["tags"]]
            nodes = {node for way in roads for node in way["nodes"]}
            roads += [e for e in elements if e["type"] == "node" and e["id"] in nodes]
            rest = [e for e in elements if e["type"] == "node" or "highway" not in e["tags"]]
            self.answer(query, {"elements": rest if "restriction" in query else roads} | http.extra)

        def answer(self, asked, reply):
            http.asked.append((unquote_plus(asked), self.headers["User-Agent"]))
            self.send_response(http.statuses.pop(0) if http.statuses else 200)
            self.end_headers()
            self.wfile.write(json.dumps(reply).encode())

        def log_message(self, *_):
            pass

    http = HTTPServer(("127.0.0.1", 0), StandIn)
    http.asked, http.statuses, http.extra = [], [], {}
    for name in ("ABRP_GEO_OVERPASS_URL", "ABRP_GEO_NOMINATIM_URL"):
        monkeypatch.setenv(name, f"http://127.0.0.1:{http.server_port}")
    monkeypatch.setenv("ABRP_GEO_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(download, "_REST_S", dict.fromkeys(download._REST_S, 0))
    threading.Thread(target=http.serve_forever, daemon=True).start()
    yield http
    http.shutdown()
    http.server_close()


@pytest.mark.parametrize("area", [{}, {"place": "Monaco"}, {"bbox": MONACO.bounds}], ids=str)
def test_a_download_gives_the_files_plan_and_then_needs_no_network(server, demo, demo_plan, area):
    inputs, resolver = demo | {"roads": None} | area, socket.getaddrinfo
    plan = abrp_geo.plan(**inputs)
    assert plan.trips == demo_plan.trips
    assert (plan.calibration.area_km2 == pytest.approx(24.2, abs=0.2)) == bool(area)
    asked = list(server.asked)
    assert abrp_geo.plan(**inputs) == plan
    assert server.asked == asked
    assert all(agent.startswith("abrp-geo/") for _, agent in asked)
    sent = {float(number) for text, _ in asked for number in re.findall(r"\d+\.\d+", text)}
    assert sent.isdisjoint(
        value for request in plan.requests for value in (request.lat, request.lon)
    )
    assert (socket.getaddrinfo, ox.settings.cache_only_mode) == (resolver, False)


def test_a_downloaded_plan_is_revised_offline_even_after_an_upgrade(server, demo, tmp_path):
    plan, asked = abrp_geo.plan(**demo | {"roads": None}), len(server.asked)
    shutil.rmtree(tmp_path / "cache/roads")
    assert abrp_geo.replan(plan, 60).trips[0] == plan.trips[0]
    assert len(server.asked) == asked


def test_retries_are_bounded(server):
    server.statuses = [429] * 10
    with pytest.raises(abrp_geo.AbrpError, match=r"busy.*--roads"):
        abrp_geo.load_roads(bbox=MONACO.bounds)
    assert len(server.asked) == 3
    server.statuses = [504]
    assert "segments" in repr(abrp_geo.load_roads(bbox=MONACO.bounds))


def test_a_partial_reply_is_an_error_and_is_not_cached(server, tmp_path):
    server.extra = {"remark": "runtime error: out of memory"}
    with pytest.raises(abrp_geo.AbrpError, match="only part"):
        abrp_geo.load_roads(bbox=MONACO.bounds)
    assert not (tmp_path / "cache").exists()


def test_offline_an_earlier_wider_download_serves(server):
    abrp_geo.load_roads(bbox=(7.3, 43.6, 7.6, 43.9))
    server.statuses = [500]
    with pytest.warns(abrp_geo.AbrpWarning, match="earlier download"):
        abrp_geo.load_roads(bbox=MONACO.bounds)


def test_an_unknown_place_and_a_vast_box_are_refused(server):
    with pytest.raises(abrp_geo.InputError, match="no area called"):
        abrp_geo.load_roads(place="Nowhere")
    with pytest.raises(abrp_geo.InputError, match="limit is 10,000"):
        abrp_geo.load_roads(bbox=(0, 40, 10, 50))
    assert len(server.asked) == 1


def test_with_no_network_the_command_points_to_roads(cli):
    requests = abrp_geo.demo_inputs()["requests"]
    status, _, messages = cli("plan", requests, "--facility", "43.7304,7.4114", "--capacity", 9)
    assert status == 1
    assert "--roads" in messages


def test_a_box_across_the_180th_meridian_stays_narrow():
    box = widened(
        box_around(shapely.get_coordinates(shapely.points([(179.99, -16.8), (-179.98, -16.7)]))), 2
    )
    assert [round(part.bounds[2] - part.bounds[0], 2) for part in box_parts(box)] == [0.04, 0.04]
