"""Walk a trip's OSM nodes against the raw file, as a bus. Shares no code with the router."""

import re
from collections import defaultdict
from itertools import pairwise

import osmium

_BUS = {"maxheight": 3.4, "maxwidth": 2.6, "maxweight": 16, "maxlength": 12.2}


def _amount(key, text):
    if feet := re.fullmatch(r"""(\d+)'\s*(?:(\d+)")?""", text):
        return int(feet[1]) * 0.3048 + int(feet[2] or 0) * 0.0254
    if number := re.fullmatch(r"([\d.]+) ?(m|t|st|lbs)?", text.replace(",", ".")):
        return float(number[1]) * {"st": 0.907, "lbs": 0.000454}.get(number[2], 1) or _BUS[key]
    return _BUS[key]


def _too_small(tags):
    return any(key in tags and _amount(key, tags[key]) < size for key, size in _BUS.items())


def _unfit(tags):
    return (
        "yes" in (tags.get("ford"), tags.get("impassable"), tags.get("construction"))
        or tags.get("service") == "emergency_access"
        or tags.get("smoothness", "").endswith(("horrible", "impassable"))
        or _amount("maxwidth", tags.get("width", tags.get("est_width", ""))) < _BUS["maxwidth"]
    )


def _access(tags, direction=0):
    ending = {1: ":forward", -1: ":backward", 0: ""}[direction]
    modes = ("bus", "psv", "motor_vehicle", "vehicle", "access")
    return next(
        (tags[key] for mode in modes for key in (mode + ending, mode) if key in tags), "yes"
    )


def _directions(tags):
    contraflow = "no" in (tags.get("oneway:bus"), tags.get("oneway:psv")) or any(
        ("opposite" in value and key.startswith(("busway", "psv", "bus")))
        or (key.endswith(("bus:backward", "psv:backward")) and value != "no")
        for key, value in tags.items()
    )
    implied = tags.get("junction") in ("roundabout", "circular") or tags["highway"] == "motorway"
    oneway = "no" if contraflow else tags.get("oneway", "yes" if implied else "no")
    return {"yes": (1,), "true": (1,), "1": (1,), "-1": (-1,)}.get(oneway, (1, -1))


class Audit:
    def __init__(self, path):
        self.ways_at, self.neighbours = defaultdict(list), defaultdict(set)
        self.node_tags, self.restrictions = {}, defaultdict(list)
        for item in osmium.FileProcessor(path).with_filter(
            osmium.filter.KeyFilter("highway", "barrier", "ford", "restriction")
        ):
            tags = dict(item.tags)
            if item.is_node():
                self.node_tags[item.id] = tags
            elif item.is_way() and "highway" in tags:
                for a, b in pairwise(node.ref for node in item.nodes):
                    self.ways_at[a, b].append((item.id, tags, 1))
                    self.ways_at[b, a].append((item.id, tags, -1))
            elif (
                item.is_relation()
                and "restriction" in tags
                and not re.search("bus|psv", tags.get("except", ""))
            ):
                roles = defaultdict(list)
                for member in item.members:
                    roles[member.role, member.type].append(member.ref)
                for way in roles["from", "w"]:
                    self.restrictions[way].append((tags["restriction"], roles))

    def faults(self, nodes):
        faults, ways = [], []
        for step in pairwise(nodes):
            legal = [
                way
                for way, tags, direction in self.ways_at[step]
                if direction in _directions(tags)
                and _access(tags, direction) != "no"
                and not (_too_small(tags) or _unfit(tags))
            ]
            faults += [] if legal else [f"no legal way for {step}"]
            ways.append(legal[0] if legal else None)
        for before, node, after in zip(nodes, nodes[1:], nodes[2:], strict=False):
            tags = self.node_tags.get(node, {})
            stopped = tags.get("barrier") in ("bollard", "block") and _access(tags) not in (
                "yes",
                "private",
                "designated",
            )
            faults += [f"through the obstacle {node}"] * (
                before != after and (stopped or _too_small(tags) or tags.get("ford") == "yes")
            )
        for index, way in enumerate(ways[:-1]):
            faults += [
                f"{kind} at node {nodes[index + 1]}"
                for kind, roles in self.restrictions.get(way, ())
                if self._breaks(kind, roles, nodes[index:], ways[index:])
            ]
        return faults

    def _breaks(self, kind, roles, nodes, ways):
        passed = 1
        if via := roles["via", "w"]:
            while (
                passed < len(ways)
                and ways[passed] in via
                and nodes[passed + 1] != nodes[passed - 1]
            ):
                passed += 1
            if passed == len(ways) or set(ways[1:passed]) != set(via):
                return False
        elif nodes[1] not in roles["via", "n"]:
            return False
        takes_it = ways[passed] in roles["to", "w"]
        if takes_it and not via and ways[0] == ways[1]:
            takes_it = (nodes[0] == nodes[2]) == ("u_turn" in kind)
        return takes_it if kind.startswith("no_") else bool(roles["to", "w"]) and not takes_it
