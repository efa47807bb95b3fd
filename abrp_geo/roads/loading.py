"""The entry point for roads: it turns a file, a graph or a download into a cached road map."""

import hashlib
import logging
import math
import os
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.messages.stored import texts
from abrp_geo.model.inputs import Streets
from abrp_geo.model.plan import RoadInfo
from abrp_geo.roads.geometry import Box, Floats, box_area_km2, box_around, box_parts, widened
from abrp_geo.roads.map import cache
from abrp_geo.roads.map.build import build_roadmap
from abrp_geo.roads.map.extract import Extract
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.regions.region_file import RegionFile
from abrp_geo.roads.sources.download import download, downloads, report_age
from abrp_geo.roads.sources.elements import Element, Wanted
from abrp_geo.roads.sources.files import (
    check_road_file,
    content_key,
    is_regional,
    read_elements,
    read_road_file,
)

log = logging.getLogger(__name__)

_LEAST_MARGIN_KM = 2.0
_MARGIN_SHARE = 0.15
# Old key to new key. The demo's file gained addresses and paths, but its roads are the same.
_SAME_ROADS = {
    "be20a2902a837059cb7ba39a543ab5d5b17462e8a1de9f4de295a816c2af8ac1": (
        "0aea78e20019132479c4156e927272e9f3d07b9edf628b580332fbb5f576f9da"
    )
}


@dataclass(eq=False)
class RoadSource:
    """A source of roads. Its key is known at once, but it is read only when first needed.

    `key` is a hash of the content. Saved plans hold it, so it must not change between releases.
    `read` is None if only the cache can still supply the roads.
    """

    name: str
    key: str
    read: Callable[[], Extract] | None
    path: str | None = None
    # The place or box that the user named, in degrees.
    region: Any = None
    # What has been derived from these roads, such as their networks and footpaths.
    memo: dict[str, Any] = field(default_factory=dict)
    # A file that can be read in parts, and the part that these roads are.
    whole: RegionFile | None = None
    box: Box | None = None
    # The box of a download.
    downloaded: Box | None = None
    is_osm_file: bool = False

    @cached_property
    def roadmap(self) -> RoadMap:
        """The road map, from the cache if it is there."""
        what = f"{box_area_km2(self.box):,.0f} km² of {self.name}" if self.box else self.name
        roadmap = cache.fetch(self.key, self.box)
        # A map that was cached without its districts serves only if its source is gone.
        is_gone = self.read is None or (self.whole is not None and self.whole.path is None)
        if roadmap and (is_gone or roadmap.details.districts is not None):
            log.info("Roads: %s, from the cache", what)
            return roadmap
        if self.read is None:
            raise InputError(messages.roads_are_gone(self.name))
        log.info("Reading %s; later runs will find it in the cache", what)
        if not (roadmap := build_roadmap(self.read())):
            if self.box:
                raise InputError(messages.no_roads_around_incident(self.name))
            raise InputError(messages.no_roads_in_source(self.name))
        cache.store(self.key, self.box, roadmap)
        return roadmap

    def elements(self, wanted: Wanted) -> Iterator[Element]:
        """Yield other OSM objects from the roads' file. A graph or a layer of lines has none."""
        if self.whole:
            return self.whole.elements(self.box, wanted)
        if self.read and not self.is_osm_file:
            return iter(())
        if not (self.read and self.path and _is_intact(Path(self.path), self.key)):
            raise InputError(messages.roads_are_gone(self.name))
        return read_elements(Path(self.path), wanted)

    def part(self, box: Box) -> "RoadSource":
        """Return the roads in one box of a large file.

        The last part stays loaded, for the next plan on the same roads.
        """
        assert self.whole
        if (last := self.memo.get("part")) is None or last.box != box:
            read = partial(self.whole.read, box)
            last = self.memo["part"] = replace(self, read=read, memo={}, box=box)
        return with_region(last, self.region)

    def __getstate__(self) -> dict[str, Any]:
        """Pickle only the map's own data and any footpaths. A worker derives the rest itself."""
        memo = {name: kept for name, kept in self.memo.items() if name == "paths"}
        roadmap = RoadMap(replace(self.roadmap.segments), self.roadmap.details)
        return vars(self) | {"roadmap": roadmap, "read": None, "memo": memo, "whole": None}


def with_region(source: RoadSource, region: Any) -> RoadSource:
    """Return the same roads with another region, sharing the road map if it is loaded."""
    if region is source.region:
        return source
    regional = replace(source, region=region)
    if "roadmap" in vars(source):
        regional.roadmap = source.roadmap
    return regional


def open_roads(
    roads: Any = None,
    *,
    place: str | None = None,
    bbox: Box | None = None,
    around: Floats | None = None,
    refresh: bool = False,
) -> RoadSource:
    """Identify the roads that the user gave, or else download them.

    With `roads`, a place or a box only names the region. Without, the download covers that region,
    or else the points in `around`.
    """
    if place is not None and bbox is not None:
        raise InputError(messages.both_place_and_bbox())
    if refresh and roads is not None:
        warn(messages.only_downloads_refresh())
    region = _region(place, bbox, refresh)
    # What `load_roads` returns.
    if isinstance(loaded := getattr(roads, "_source", None), RoadSource):
        source = loaded
    elif isinstance(roads, str | os.PathLike):
        source = _from_file(Path(roads))
    elif isinstance(roads, Streets):
        source = from_streets(roads)
    elif roads is not None:
        source = _from_graph(roads)
    elif region is not None or (around is not None and len(around)):
        points: Any = around if region is None else shapely.get_coordinates(region)
        box = box_around(points)
        margin_km = max(_LEAST_MARGIN_KM, _MARGIN_SHARE * float(np.sqrt(box_area_km2(box))))
        name = f"the download of {place}" if place else "the download"
        source = _from_download(widened(box, margin_km), name, refresh)
    else:
        raise InputError(messages.no_roads_given())
    return source if region is None else with_region(source, region)


def reopen_roads(info: RoadInfo, *, refresh: bool = False) -> RoadSource:
    """Find a saved plan's roads: in its file or download if unchanged, or else in the cache."""
    candidates = [(Path(info.path), None)] if info.path else downloads()
    cached_parts = RegionFile(info.name, info.key, None) if cache.parts(info.key) else None
    source = RoadSource(info.name, info.key, None, whole=cached_parts)
    keys = (info.key, _SAME_ROADS.get(info.key))
    for path, box in candidates:
        if path.is_file() and (found := _from_file(path)).key in keys:
            if box and refresh:
                return _from_download(box, info.name, refresh)
            if box:
                report_age(path)
            source = replace(found, name=info.name, path=info.path, downloaded=box)
            break
    if refresh:
        warn(messages.only_downloads_refresh())
    return source


def _region(place: str | None, bbox: Box | None, refresh: bool) -> Any:
    """Return the outline of the place or the box in degrees, or None if neither is given."""
    if place is not None:
        from abrp_geo.roads.sources.places import geocode

        return geocode(place, refresh=refresh)
    if bbox is None:
        return None
    west, south, east, north = bbox if len(bbox) == 4 else [math.nan] * 4
    if not (
        -90 <= south < north <= 90
        and abs(west) <= 180
        and abs(east) <= 180
        and 0 < (east - west) % 360 < 180
    ):
        raise InputError(messages.bbox_not_in_degrees(bbox))
    return shapely.MultiPolygon(box_parts(bbox))


def _is_intact(path: Path, key: str) -> bool:
    """Tell whether a file still exists and still has this key."""
    return path.is_file() and content_key(path) == key


def _from_file(path: Path) -> RoadSource:
    check_road_file(path)
    key = content_key(path)
    whole = RegionFile(path.name, key, path.resolve()) if is_regional(path) else None
    read = whole.read if whole else partial(read_road_file, path)
    return RoadSource(path.name, key, read, str(path.resolve()), whole=whole, is_osm_file=True)


def from_streets(streets: Streets) -> RoadSource:
    """Make a source of roads from a layer of lines."""
    from abrp_geo.roads.sources.lines import read_lines

    digest = hashlib.sha256(repr((streets.tags, texts(streets.cautions))).encode())
    digest.update(b"".join(shapely.to_wkb(streets.lines)))
    file = Path(streets.source)
    path = str(file.resolve()) + streets.layer if file.is_file() else None
    return RoadSource(file.name, digest.hexdigest(), partial(read_lines, streets), path)


def _from_graph(graph: Any) -> RoadSource:
    from abrp_geo.roads.sources.graph import read_graph

    try:
        extract = read_graph(graph)
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(messages.roads_of_unknown_type(error)) from error
    key = hashlib.sha256(repr(extract).encode()).hexdigest()
    return RoadSource("the NetworkX graph", key, lambda: extract)


def _from_download(box: Box, name: str, refresh: bool) -> RoadSource:
    content = download(box, refresh=refresh)

    def read() -> Extract:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            path = Path(folder, "download.json.gz")
            path.write_bytes(content)
            return read_road_file(path)

    return RoadSource(name, hashlib.sha256(content).hexdigest(), read, downloaded=box)
