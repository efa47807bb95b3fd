"""Repairs to the ways of an extract that was clipped or merged, or lies on the 180th meridian."""

from collections.abc import Iterator
from itertools import groupby, pairwise

from abrp_geo.roads.map.extract import Extract, Restriction, Way

# About a metre. OSM cannot draw across the meridian, so a road ends and begins again there.
_AT_THE_MERIDIAN_DEGREES = 1e-5


def whole_ways(extract: Extract) -> list[Way]:
    """Return each stretch of road whose nodes have positions, once, and sorted by way."""
    twins = _meridian_twins(extract)
    in_order = sorted(extract.ways, key=lambda way: (way.id, -len(way.nodes), way.nodes))
    return [
        way._replace(nodes=nodes)
        for _, copies in groupby(in_order, key=lambda way: way.id)
        for way in _without_overlaps(list(copies))
        for nodes in located_stretches(
            [twins.get(node, node) for node in way.nodes] if twins else way.nodes, extract
        )
        if len(nodes) > 1
    ]


def located_stretches(nodes: list[int], extract: Extract) -> Iterator[list[int]]:
    """Split a way's nodes into the runs that have positions.

    A way that leaves the extract and comes back must not be joined up across the gap.
    """
    for located, stretch in groupby(nodes, key=extract.locations.__contains__):
        if located:
            yield [node for node, _ in groupby(stretch)]


def sound_restrictions(extract: Extract) -> list[Restriction]:
    """Return the turn restrictions, without the broken ones.

    One whose `to` way is in the extract but misses the junction is broken. One whose `to` way is
    missing has only been clipped, and is kept.
    """
    named = {way for rule in extract.restrictions for way in (*rule.via_ways, *rule.to_ways)}
    nodes: dict[int, set[int]] = {}
    for way in extract.ways:
        if way.id in named:
            nodes.setdefault(way.id, set()).update(way.nodes)

    def is_sound(rule: Restriction) -> bool:
        via = set(rule.via_nodes).union(*(nodes.get(way, ()) for way in rule.via_ways))
        return any(way not in nodes or via & nodes[way] for way in rule.to_ways)

    return [rule for rule in extract.restrictions if is_sound(rule)]


def _without_overlaps(copies: list[Way]) -> Iterator[Way]:
    """Yield the first copy of a way, and then whatever each later copy adds.

    Merged extracts repeat a way, or each hold their own part of it.
    """
    yield copies[0]
    seen: set[tuple[int, int]] = set()
    for earlier, way in pairwise(copies):
        seen.update(pairwise(earlier.nodes), pairwise(earlier.nodes[::-1]))
        for is_old, pairs in groupby(pairwise(way.nodes), key=seen.__contains__):
            if not is_old:
                tails, heads = zip(*pairs, strict=True)
                yield way._replace(nodes=[*tails, heads[-1]])


def _meridian_twins(extract: Extract) -> dict[int, int]:
    """Map road ends that meet on the 180th meridian to one node that stands for them all."""
    ends = {node for way in extract.ways for node in (*way.nodes[:1], *way.nodes[-1:])}
    on_it = sorted(
        (lonlat[1], node)
        for node in ends
        if (lonlat := extract.locations.get(node))
        and abs(lonlat[0]) > 180 - _AT_THE_MERIDIAN_DEGREES
    )
    twins: dict[int, int] = {}
    for (south, first), (north, second) in pairwise(on_it):
        if north - south < _AT_THE_MERIDIAN_DEGREES:
            twins[second] = twins.get(first, first)
    return twins
