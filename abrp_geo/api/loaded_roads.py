"""What `load_roads` returns."""

import os
from typing import TYPE_CHECKING

import numpy as np

from abrp_geo.planning.network.road_parts import part_around
from abrp_geo.read.subjects.vehicles import read_profile
from abrp_geo.roads.graph.network import Driving, Network
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map.driving_side import detect_side
from abrp_geo.roads.rules.passage import Rules

if TYPE_CHECKING:
    from networkx import MultiDiGraph


class Roads:
    """Loaded roads. Pass them as `roads=` to spare each later call the loading."""

    def __init__(self, source: RoadSource) -> None:
        self._source = source

    def to_networkx(
        self, vehicle: str | os.PathLike[str] = "bus", *, emergency: bool = False
    ) -> "MultiDiGraph":
        """Return the roads that the vehicle may use, as a graph for OSMnx, without turn rules."""
        from abrp_geo.roads.graph.export import to_graph

        roadmap = named_part(self._source).roadmap
        side, _ = detect_side(roadmap) or ("right", "")
        return to_graph(Network(roadmap, Driving(Rules(read_profile(vehicle), emergency), side)))

    def __repr__(self) -> str:
        if self._source.whole:
            return f"<Roads: {self._source.name}, read in parts>"
        return f"<Roads: {self._source.name}, {len(self._source.roadmap.segments):,} segments>"


def named_part(source: RoadSource) -> RoadSource:
    """Cut the place or box that the user named out of a large file. Other roads stay whole."""
    return part_around(source, np.empty((0, 2)))
