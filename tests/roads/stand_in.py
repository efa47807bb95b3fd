"""A stand-in for Overpass and Nominatim on 127.0.0.1, with the real servers' bad habits."""

import json
import re
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, unquote_plus

import osmium
import shapely

_KINDS = {"n": "node", "w": "way", "r": "relation"}
_BOX = r"\(([-\d.]+),([-\d.]+),([-\d.]+),([-\d.]+)\)"
_FILTERS = r'((?:\["[^"]+"[=~]"[^"]+"\])*)'
BUSY = "runtime error: open64: 0 Success /osm3s_osm_base Dispatcher_Client::request_read_and_idx::"


def error_page(words):
    return (
        '<?xml version="1.0"?><html><head><title>OSM3S Response</title></head><body>'
        "<p>The data is made available under ODbL.</p>"
        f'<p><strong style="color:#FF0000">Error</strong>: {words} </p></body></html>'
    )


class Map:
    """Answers the statements that the package sends, each for its own box."""

    def __init__(self, path):
        self.elements = {}
        for item in osmium.FileProcessor(path):
            found = {"type": _KINDS[item.type_str()], "id": item.id, "tags": dict(item.tags)}
            if item.is_node():
                found |= {"lat": item.lat, "lon": item.lon}
            elif item.is_way():
                found["nodes"] = [node.ref for node in item.nodes]
            else:
                found["members"] = [
                    {"type": _KINDS[m.type], "ref": m.ref, "role": m.role} for m in item.members
                ]
            self.elements[found["type"], item.id] = found

    def answer(self, query):
        if poly := re.search(rf'way{_FILTERS}\(poly:["\']([^"\']+)', query):
            numbers = list(map(float, poly[2].split()))
            area = shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True))
            return self._with_parts(self._select("way", poly[1], area))
        alone, whole = [], []
        for kind, lakes, filters, *edges in re.findall(
            rf"(relation|way|node|nwr)(\(r\.\w+\))?{_FILTERS}{_BOX}", query
        ):
            south, west, north, east = map(float, edges)
            found = self._select(kind, filters, shapely.box(west, south, east, north))
            if lakes:
                members = [
                    part
                    for e in alone
                    if e["tags"].keys() & {"natural", "boundary"}
                    for part in self._parts(e)
                ]
                found = [way for way in found if way in members]
            (alone if kind == "relation" else whole).extend(found)
        return alone + self._with_parts(whole)

    def _select(self, kind, filters, area):
        tests = re.findall(r'\["([^"]+)"([=~])"([^"]+)"\]', filters)
        return [
            element
            for element in self.elements.values()
            if kind in ("nwr", element["type"])
            and all(
                re.search(value if how == "~" else f"^{value}$", element["tags"].get(key, ""))
                for key, how, value in tests
            )
            and self._touches(element, area)
        ]

    def _parts(self, element):
        keys = [("node", node) for node in element.get("nodes", [])]
        keys += [(member["type"], member["ref"]) for member in element.get("members", [])]
        return [self.elements[key] for key in keys if key in self.elements]

    def _touches(self, element, area):
        if element["type"] == "relation":
            return any(self._touches(part, area) for part in self._parts(element))
        points = [(node["lon"], node["lat"]) for node in self._parts(element) or [element]]
        return area.intersects(shapely.LineString(points * 2 if len(points) == 1 else points))

    def _with_parts(self, elements):
        parts = [part for element in elements for part in self._parts(element)]
        return elements + (self._with_parts(parts) if parts else [])


class StandIn(HTTPServer):
    """Each of `mishaps` meets one request: None, "cut", "hang up", or (status, body, headers)."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.map, self.places, self.extra = None, [], {}
        self.asked, self.mishaps, self.waits = [], [], []
        self._queried_at = []

    def is_duplicate(self, query):
        """Only the client's waits move this clock."""
        now = sum(self.waits)
        earlier = [at for text, at in self._queried_at if text == query and now - at < 180]
        self._queried_at.append((query, now))
        return len(earlier) >= 3


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self._answer(self.path, self.server.places)

    def do_POST(self):
        query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][0]
        if self.server.is_duplicate(query):
            self.server.mishaps.insert(0, (200, error_page(BUSY + "duplicate_query"), {}))
        self._answer(query, {"elements": self.server.map.answer(query)} | self.server.extra)

    def _answer(self, asked, reply):
        self.server.asked.append((unquote_plus(asked), self.headers["User-Agent"]))
        mishap = self.server.mishaps.pop(0) if self.server.mishaps else None
        if mishap == "hang up":
            return
        status, body, headers = (
            mishap if isinstance(mishap, tuple) else (200, json.dumps(reply), {})
        )
        self.send_response(status)
        for name, value in ({"Content-Length": len(body.encode())} | headers).items():
            if mishap != "cut, of no stated length":
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode()[: len(body) // 2 if isinstance(mishap, str) else None])

    def log_message(self, *_):
        pass
