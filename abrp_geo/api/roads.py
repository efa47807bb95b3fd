"""Roads on their own: to load once for many plans, to export, or to search for facilities."""

from dataclasses import replace
from typing import TYPE_CHECKING, Unpack

import pandas as pd
import shapely

from abrp_geo import messages
from abrp_geo.api.keywords import AreaOptions, ReadingOptions, RoadsInput
from abrp_geo.api.loaded_roads import Roads, named_part
from abrp_geo.api.options import checked
from abrp_geo.api.reading import check_columns_were_found
from abrp_geo.errors import warn
from abrp_geo.planning.network.road_source import Area, warn_of_road_gaps
from abrp_geo.roads.geometry import Box

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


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
        warn_of_road_gaps(source)
    if source.whole:
        source.whole.keep_copy()
    if not source.whole or source.region is not None:
        _ = named_part(source).roadmap
    return Roads(source)


def find_facilities(**options: Unpack[AreaOptions]) -> "GeoDataFrame":
    """Return the area's hospitals and shelters from OSM, as a GeoDataFrame for `facility=`."""
    import geopandas as gpd

    source = checked(options, AreaOptions).area.open()
    sites = [
        site
        for site in named_part(source).roadmap.details.sites
        if source.region is None or shapely.intersects_xy(source.region, site.lon, site.lat)
    ]
    if not sites:
        warn(messages.no_facility_on_the_map(source.name))
    table = pd.DataFrame(sites, columns=["id", "kind", "name", "lat", "lon", "beds"])
    table = table.astype({"beds": "Int64"}).sort_values(["kind", "name", "id"], ignore_index=True)
    return gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(table.lon, table.lat), crs=4326)
