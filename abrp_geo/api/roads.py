"""Roads on their own: to load once for many plans, to export, or to search for facilities."""

from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

import numpy as np
import pandas as pd
import shapely

from abrp_geo.api.keywords import AreaOptions, FilePath, ReadingOptions, RoadsInput
from abrp_geo.api.options import checked
from abrp_geo.api.reading import check_columns_were_found
from abrp_geo.errors import warn
from abrp_geo.planning.network.road_parts import part_around
from abrp_geo.planning.network.road_source import Area, say_what_they_lack
from abrp_geo.read.subjects.vehicles import read_profile
from abrp_geo.roads.geometry import Box
from abrp_geo.roads.graph.network import Driving, Network
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.map.driving_side import detect_side
from abrp_geo.roads.rules.passage import Rules

if TYPE_CHECKING:
    from geopandas import GeoDataFrame
    from networkx import MultiDiGraph


class Roads:
    """Loaded roads. Pass them as `roads=` to spare each later call the loading."""

    def __init__(self, source: RoadSource) -> None:
        self._source = source

    def to_networkx(self, vehicle: FilePath = "bus", *, emergency: bool = False) -> "MultiDiGraph":
        """What the vehicle may drive, as a MultiDiGraph for OSMnx, without the turn rules."""
        from abrp_geo.roads.graph.export import to_graph

        roadmap = _named_part(self._source).roadmap
        side, _ = detect_side(roadmap) or ("right", "")
        return to_graph(Network(roadmap, Driving(Rules(read_profile(vehicle), emergency), side)))

    def __repr__(self) -> str:
        if self._source.whole:
            return f"<Roads: {self._source.name}, read in parts>"
        return f"<Roads: {self._source.name}, {len(self._source.roadmap.segments):,} segments>"


def _named_part(source: RoadSource) -> RoadSource:
    return part_around(source, np.empty((0, 2)))


def load_roads(
    roads: RoadsInput | None = None,
    *,
    place: str | None = None,
    bbox: Box | None = None,
    refresh: bool = False,
    **reading: Unpack[ReadingOptions],
) -> Roads:
    """Read a road file, a layer of lines or a graph, or download a place or a box; cache it."""
    chosen = checked(reading, ReadingOptions)
    area = Area(roads, place, bbox, refresh, chosen.reading)
    check_columns_were_found(replace(chosen, area=area))
    source = area.open()
    if area.streets:
        say_what_they_lack(source)
    if source.whole:
        source.whole.keep_copy()
    if not source.whole or source.region is not None:
        _ = _named_part(source).roadmap
    return Roads(source)


def find_facilities(**options: Unpack[AreaOptions]) -> "GeoDataFrame":
    """The hospitals and shelters that OSM knows in the area, as a GeoDataFrame for `facility=`."""
    import geopandas as gpd

    source = checked(options, AreaOptions).area.open()
    sites = [
        site
        for site in _named_part(source).roadmap.details.sites
        if source.region is None or shapely.intersects_xy(source.region, site.lon, site.lat)
    ]
    if not sites:
        warn(f"There is no hospital or shelter in {source.name}. Add your own to the file.")
    table = pd.DataFrame(sites, columns=["id", "kind", "name", "lat", "lon", "beds"])
    table = table.astype({"beds": "Int64"}).sort_values(["kind", "name", "id"], ignore_index=True)
    return gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.lon, table.lat), crs=4326)
