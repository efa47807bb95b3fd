"""The reader of an Overpass reply in JSON."""

from typing import Any

from abrp_geo.roads.map.extract import Extract, Shape, is_restriction, is_shape


def read_overpass(reply: dict[str, Any]) -> Extract:
    """Read the roads of a reply. Raises ValueError if the server gave up before its end."""
    if remark := reply.get("remark"):
        raise ValueError(f"the Overpass reply is incomplete: {remark}")
    extract = Extract(date=reply.get("osm3s", {}).get("timestamp_osm_base", "")[:10] or None)
    # A reply may repeat an element, once with its tags and once without.
    elements: dict[tuple[str, int], dict[str, Any]] = {}
    other_parts = []
    for element in reply["elements"]:
        known = elements.setdefault((element["type"], element["id"]), {})
        if "nodes" in known and element.get("nodes", known["nodes"]) != known["nodes"]:
            other_parts.append(known | element)
        else:
            known.update(element)

    for element in (*elements.values(), *other_parts):
        kind, number, tags = element["type"], element["id"], element.get("tags", {})
        if kind == "node" and "lon" in element:
            extract.locations[number] = (element["lon"], element["lat"])
            extract.add_node(number, tags)
        elif kind == "way":
            nodes = element.get("nodes", [])
            extract.add_way(number, nodes, tags)
            for node, point in zip(nodes, element.get("geometry", []), strict=False):
                if point:
                    extract.locations[node] = (point["lon"], point["lat"])
        elif kind == "relation":
            members = [(m["type"][0], m["ref"], m["role"]) for m in element.get("members", [])]
            if is_restriction(tags):
                extract.add_restriction(tags, members)
            elif is_shape(tags) and tags.get("type") == "multipolygon":
                extract.shapes.append(shape := Shape(f"r{number}", tags, [], []))
                for letter, ref, role in members:
                    if letter == "w" and (way := elements.get(("way", ref))):
                        lines = shape.holes if role == "inner" else shape.lines
                        lines.append(way.get("nodes", []))
    return extract
