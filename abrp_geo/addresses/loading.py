"""Loads the gazetteer for some roads, from the cache, their file or a download."""

from abrp_geo import messages
from abrp_geo.addresses.gazetteer import WANTED, Gazetteer, of_elements, of_roads
from abrp_geo.errors import AbrpError, warn
from abrp_geo.roads.extras import Extra
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.sources.download import ADDRESSES

GAZETTEERS = Extra(ADDRESSES, WANTED, of_elements, Gazetteer, edition=2)


def gazetteer_of(roads: RoadSource, *, refresh: bool = False) -> Gazetteer:
    """Return the gazetteer for the area of the roads.

    If it is empty or cannot be read, fall back on the roads' own names, which still give junctions
    and short streets.
    """
    try:
        found = GAZETTEERS.of(roads, refresh=refresh)
        if found.lines or found.houses:
            return found
    except AbrpError as error:
        warn(messages.only_streets_searched(error.message))
    return of_roads(roads.roadmap)
