"""A road file of a state or a country, of which only a part is read and cached."""

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec
import numpy as np

from abrp_geo import messages
from abrp_geo.errors import AbrpError, InputError
from abrp_geo.roads.geometry import Box, Floats, box_area_km2, box_around, covers, widened
from abrp_geo.roads.map import cache
from abrp_geo.roads.map.extract import Extract
from abrp_geo.roads.regions import cutting, pbf
from abrp_geo.roads.sources.elements import Element, Wanted
from abrp_geo.roads.sources.files import (
    MAX_WHOLE_MB,
    as_plain_pbf,
    deleted_in,
    megabytes,
    naming_the_file,
    read_elements,
    read_road_file,
)
from abrp_geo.storage import cache_path, keep_in_cache

log = logging.getLogger(__name__)

MAX_INCIDENT_KM2 = 40_000
# Up to this size, a file is read however far an incident spreads over it.
_ANY_AREA_MB = 100
# Enough for a fast road round the edge to be slower than the way across, in most cities.
_MARGIN_SHARE, _LEAST_MARGIN_KM = 0.3, 5.0
# A part in the cache is tried if it reaches this far beyond the people.
_LEAST_CLEARANCE_KM = 1.0
_WIDEST_PART_MB = 300
_LEAST_POINTS_TO_JUDGE = 8


@dataclass(eq=False)
class RegionFile:
    """A large road file that is read one box at a time.

    `path` is None if the file is gone, and only what the cache has of it is left.
    """

    name: str
    key: str
    path: Path | None

    @cached_property
    def survey(self) -> cutting.FileSurvey:
        """The index of the file, which is made once and then cached."""
        kept = self._copy.with_suffix(".json")
        with suppress(OSError, msgspec.MsgspecError):
            found = msgspec.json.decode(kept.read_bytes(), type=cutting.FileSurvey)
            if not found.is_converted or self._copy.is_file() or not self.path:
                return found
        if self.path is None:
            raise InputError(messages.roads_are_gone(self.name))
        log.info("Surveying %s, once", self.name)
        with naming_the_file(self.path):
            try:
                found = cutting.survey(self.path)
            except pbf.UnusualError:
                found = self._convert_and_survey(self.path)
        keep_in_cache(kept, msgspec.json.encode(found))
        return found

    def _convert_and_survey(self, path: Path) -> cutting.FileSurvey:
        """Copy the file to the cache in the usual form of PBF, and index that copy."""
        try:
            as_plain_pbf(path, self._copy)
        except OSError as error:
            raise AbrpError(messages.cache_not_writable(error.strerror)) from error
        found = cutting.survey(self._copy)
        found.is_converted, found.deleted = True, deleted_in(path)
        return found

    def keep_copy(self) -> None:
        """Copy the file to the cache, unless it is very large.

        Loaded roads must outlive their file, as they do when it is read whole.
        """
        is_small = sum(self.survey.megabytes) <= MAX_WHOLE_MB
        if self.path and is_small and not self._copy.is_file():
            with naming_the_file(self.path):
                keep_in_cache(self._copy, self.path.read_bytes())

    @property
    def _copy(self) -> Path:
        """The path at which the cache keeps its copy of the file, if it has one."""
        return cache_path("regions", f"{cache.file_stem(self.key)}.pbf")

    @property
    def _source(self) -> Path | None:
        """The file to read: the cache's copy if there is one, or else the user's."""
        return self._copy if self._copy.is_file() else self.path

    def first_box(self, lonlat: Floats, reach_km: float) -> Box:
        """Choose the first box to try for these points. Points off the file do not widen it."""
        if self.path and self.path.is_file() and megabytes(self.path) > MAX_WHOLE_MB:
            # A survey takes a while, and cannot help if most of the points are too far apart.
            most = np.argsort(_from_the_middle(lonlat))[: math.ceil(0.8 * len(lonlat))]
            if len(most) >= _LEAST_POINTS_TO_JUDGE:
                _check_area(lonlat[most], self.name)
        found = self.survey
        is_near = found.is_near(lonlat)
        # Cover points that fit with latitude and longitude swapped, so that snapping can say so.
        swapped = lonlat[~is_near & (np.abs(lonlat[:, 0]) <= 90), ::-1]
        on_file = np.vstack([lonlat[is_near], swapped[found.is_near(swapped)]])
        if not len(on_file):
            raise InputError(messages.incident_outside_road_file(self.name))
        core = box_around(on_file)
        if sum(found.megabytes) > _ANY_AREA_MB:
            _check_area(on_file, self.name)
        needed = widened(core, reach_km + _LEAST_CLEARANCE_KM)
        kept = [box for box in cache.parts(self.key) if covers(box, needed)]
        margin_km = max(_LEAST_MARGIN_KM, _MARGIN_SHARE * math.sqrt(box_area_km2(core)))
        return min(kept, key=box_area_km2, default=widened(core, reach_km + margin_km))

    def holds_all(self, box: Box) -> bool:
        """Tell whether a box covers the whole file."""
        return covers(box, self.survey.bounds)

    def wider(self, box: Box) -> Box | None:
        """Choose the next box to try: a wider one in the cache, or about four times the area.

        Returns None if that is more than can be read.
        """
        needed = widened(box, _LEAST_CLEARANCE_KM)
        kept = [other for other in cache.parts(self.key) if covers(other, needed)]
        wide = widened(box, math.sqrt(box_area_km2(box)) / 2)
        is_within_reach = self._source and (
            sum(self.survey.megabytes) <= _ANY_AREA_MB
            or (
                box_area_km2(box) <= MAX_INCIDENT_KM2
                and self.survey.megabytes_in(wide) <= _WIDEST_PART_MB
            )
        )
        return min(kept, key=box_area_km2, default=wide if is_within_reach else None)

    def read(self, box: Box | None = None) -> Extract:
        """Read the roads in a box or, with no box, in the whole file."""
        with self._file_of(box) as path:
            return read_road_file(path, self.survey.deleted)

    def elements(self, box: Box | None, wanted: Wanted) -> Iterator[Element]:
        """Yield the wanted OSM objects in a box or, with no box, in the whole file."""
        with self._file_of(box) as path:
            yield from read_elements(path, wanted, self.survey.deleted)

    @contextmanager
    def _file_of(self, box: Box | None) -> Iterator[Path]:
        """Provide a temporary file that holds just the box or, with no box, the whole file."""
        found, source = self.survey, self._source
        if source is None:
            raise InputError(messages.roads_are_gone(self.name))
        if box is None and sum(found.megabytes) > MAX_WHOLE_MB:
            raise InputError(messages.road_file_needs_an_area(self.name, MAX_WHOLE_MB))
        if box is None:
            yield source
            return
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder, naming_the_file(source):
            cutting.cut(source, found, box, part := Path(folder, "part.osm.pbf"))
            yield part


def _from_the_middle(lonlat: Floats) -> Floats:
    """Return each point's distance from the points' median, in degrees."""
    return np.asarray(np.hypot(*((lonlat - np.median(lonlat, axis=0) + 180) % 360 - 180).T))


def _check_area(lonlat: Floats, name: str) -> None:
    """Refuse points that are spread over too large an area."""
    area = box_area_km2(box := box_around(lonlat))
    if area > MAX_INCIDENT_KM2:
        lon, lat = lonlat[_from_the_middle(lonlat).argmax()]
        edges, outermost = ",".join(f"{edge:g}" for edge in box), f"{lat:g},{lon:g}"
        raise InputError(
            messages.incident_area_too_large(name, area, MAX_INCIDENT_KM2, edges, outermost)
        )
