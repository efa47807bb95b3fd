"""What the signs along a route say, as far as the map has them."""

from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.rules.access import Tags
from abrp_geo.roads.rules.passage import is_fast_road, is_link

# More than a driver can match against a sign in passing.
_MOST_PLACES = 3


class Signs:
    """The signposts, motorway exits and mini-roundabouts of a road map, by arc."""

    def __init__(self, roadmap: RoadMap) -> None:
        segments, self._details = roadmap.segments, roadmap.details
        self._tag_sets: list[int] = segments.tag_sets.tolist()
        self._ways = segments.ways.tolist()
        self._ends: list[int] = segments.junction_nodes[segments.arc_heads].tolist()

    def destination(self, arc: int) -> str:
        """Return where an arc is signed to, such as "Northgate (B44)", or "" with no sign."""
        if not (sign := self._on_way(arc)):
            return ""
        tags, ending = self._tags(arc), ":backward" if arc % 2 else ":forward"
        # On a two-way road, a tag with no direction could face either way.
        is_one_way = tags.get("oneway", "yes" if is_fast_road(tags) else "no") != "no"
        undirected = sign if is_one_way else {}
        places, street, roads = (
            _listed(sign.get(key + ending) or undirected.get(key, ""))
            for key in ("destination", "destination:street", "destination:ref")
        )
        named = places or street
        return f"{named} ({roads})" if named and roads else named or roads

    def motorway_exit(self, before: int, arc: int) -> str | None:
        """Return the number of the exit between two arcs: "" if unnumbered, None if no exit."""
        if not is_link(self._tags(arc)) or is_link(self._tags(before)):
            return None
        at_node = self._at_end(before)
        if at_node.get("highway") != "motorway_junction" and not is_fast_road(self._tags(before)):
            return None
        return _listed(self._on_way(arc).get("junction:ref") or at_node.get("ref", ""))

    def exit_to(self, before: int) -> str:
        """Return the destination on the node at an arc's end, where older maps tag it."""
        return _listed(self._at_end(before).get("exit_to", ""))

    def is_mini_roundabout(self, before: int) -> bool:
        """Tell whether an arc ends at a mini-roundabout."""
        return self._at_end(before).get("highway") == "mini_roundabout"

    def _tags(self, arc: int) -> Tags:
        return self._details.tag_sets[self._tag_sets[arc // 2]]

    def _on_way(self, arc: int) -> Tags:
        """Return the sign tags of an arc's way."""
        return self._details.way_signs.get(self._ways[arc // 2], {})

    def _at_end(self, arc: int) -> Tags:
        """Return the sign tags of the node at which an arc ends."""
        return self._details.node_signs.get(self._ends[arc], {})


def _listed(text: str) -> str:
    """Turn a tag's list of values into the first few, separated by commas."""
    return ", ".join([part.strip() for part in text.split(";") if part.strip()][:_MOST_PLACES])
