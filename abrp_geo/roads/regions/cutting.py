"""The cutting of a box out of a region's `.osm.pbf` file, in little memory."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from typing import NamedTuple, TypeVar

import msgspec
import numpy as np
import osmium

from abrp_geo.roads.geometry import Bools, Box, Floats, Ints, box_around, in_box
from abrp_geo.roads.map.extract import is_shape
from abrp_geo.roads.regions import pbf

log = logging.getLogger(__name__)

_CELLS_PER_DEGREE = 10
_CELLS_AROUND = 360 * _CELLS_PER_DEGREE

T = TypeVar("T")


class BlockEntry(NamedTuple):
    """A block of the file. The ids and the bounds are those of its nodes."""

    blob: pbf.Blob
    kinds: list[int]
    ids: tuple[int, int] = (0, -1)
    bounds: Box = (0, 0, 0, 0)


class FileSurvey(msgspec.Struct):
    """An index of a file: what each block holds, and where on earth its nodes lie."""

    header: pbf.Blob
    entries: list[BlockEntry]
    # The cells of a coarse grid that hold nodes, and each one's share of the file.
    cells: list[int]
    megabytes: list[float]
    # Whether the entries are those of a copy in the usual form of the format.
    is_converted: bool = False
    # The objects that an editor has marked as deleted. The copy has lost those marks.
    deleted: set[tuple[str, int]] = msgspec.field(default_factory=set)

    @property
    def bounds(self) -> Box:
        """The box around all cells that hold nodes."""
        half = 0.5 / _CELLS_PER_DEGREE
        return box_around(np.vstack([self._middles - half, self._middles + half]))

    @property
    def _middles(self) -> Floats:
        """The middle of each cell, as (lon, lat)."""
        rows, columns = np.divmod(np.array(self.cells, np.int64), _CELLS_AROUND)
        middles: Floats = (np.column_stack([columns, rows]) + 0.5) / _CELLS_PER_DEGREE - [180, 90]
        return middles

    def is_near(self, lonlat: Floats) -> Bools:
        """Tell for each point whether its cell, or one beside it, holds any node."""
        steps = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]) / _CELLS_PER_DEGREE
        return np.asarray(np.isin(_cells(lonlat[:, None] + steps), self.cells).any(axis=1))

    def megabytes_in(self, box: Box) -> float:
        """Estimate how much of the file lies in a box."""
        return float(np.sum(self.megabytes, where=in_box(self._middles, box)))


def survey(path: Path) -> FileSurvey:
    """Read a whole file to index it. Raises `pbf.UnusualError` if it must be converted first."""

    def look(blob: pbf.Blob, block: pbf.Block) -> tuple[BlockEntry, Ints, Ints]:
        entry, groups = BlockEntry(blob, sorted(block.kinds)), block.nodes()
        lonlat = np.vstack([np.empty((0, 2)), *(nodes.lonlat for nodes in groups)])
        if len(lonlat):
            ids = np.concatenate([nodes.ids for nodes in groups])
            lon, lat = lonlat.T
            bounds = float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())
            entry = entry._replace(ids=(int(ids.min()), int(ids.max())), bounds=bounds)
        return entry, *np.unique(_cells(lonlat), return_counts=True)

    header, *data = pbf.blobs(path)
    entries, counts = [], np.zeros(_CELLS_AROUND * (_CELLS_AROUND // 2 + 1), np.int32)
    for entry, cells, nodes in _map_blocks(path, data, look, "Surveying"):
        entries.append(entry)
        counts[cells] += nodes
    cells = np.flatnonzero(counts)
    shares = counts[cells] / max(1, counts.sum(dtype=np.int64)) * path.stat().st_size / 1e6
    return FileSurvey(header, entries, cells.tolist(), shares.tolist())


def cut(path: Path, found: FileSurvey, box: Box, target: Path) -> None:
    """Write the part of a file that lies in a box to `target`.

    That is every whole way with a node in the box, every relation with such a way, and the rest of
    the outline of any lake or site among those relations.
    """
    header = pbf.pack("OSMHeader", pbf.unpack(path, found.header))
    of_kind = {
        kind: [entry for entry in found.entries if kind in entry.kinds]
        for kind in (pbf.NODES, pbf.WAYS, pbf.RELATIONS)
    }
    near = [entry.blob for entry in of_kind[pbf.NODES] if _overlap(entry.bounds, box)]
    inside = _sorted_union(
        chain.from_iterable(
            _map_blocks(path, near, lambda _, block: _ids_in(block, box), "Finding the area in")
        )
    )

    def pick(blobs: list[pbf.Blob], kind: int, ids: Ints, *, by_member: bool) -> list[_Picked]:
        def one(blob: pbf.Blob, block: pbf.Block) -> _Picked:
            return _pick(blob, block, kind, ids, by_member=by_member)

        return list(_map_blocks(path, blobs, one, "Finding the roads in"))

    ways = pick([e.blob for e in of_kind[pbf.WAYS]], pbf.WAYS, inside, by_member=True)
    way_ids = _sorted_union(one.ids for one in ways)
    relations = pick(
        [e.blob for e in of_kind[pbf.RELATIONS]], pbf.RELATIONS, way_ids, by_member=True
    )
    shores = np.setdiff1d(_outlines(header + b"".join(one.packed for one in relations)), way_ids)
    with_shores = [one.blob for one in ways if _any_between(shores, one.span)]
    ways += pick(with_shores, pbf.WAYS, shores, by_member=False)

    wanted = _sorted_union([inside, *(one.members for one in ways)])

    def nodes(_: pbf.Blob, block: pbf.Block) -> bytes:
        return block.with_groups([group.only(_among(group.ids, wanted)) for group in block.nodes()])

    holders = [entry.blob for entry in of_kind[pbf.NODES] if _any_between(wanted, entry.ids)]
    with target.open("wb") as file:
        file.write(header)
        file.writelines(_map_blocks(path, holders, nodes, "Cutting the area out of"))
        file.writelines(one.packed for one in (*ways, *relations))


class _Picked(NamedTuple):
    """The ways or relations picked from one block. `span` is the range of all the block's ids."""

    blob: pbf.Blob
    span: tuple[int, int]
    packed: bytes
    ids: Ints
    members: Ints


def _pick(blob: pbf.Blob, block: pbf.Block, kind: int, ids: Ints, *, by_member: bool) -> _Picked:
    """Pick the ways or relations that are among `ids` or, `by_member`, have a member that is."""
    groups = block.records(kind)
    choices = [
        (group, group.holding(_among(group.members, ids)) if by_member else _among(group.ids, ids))
        for group in groups
    ]
    return _Picked(
        blob,
        (min(group.ids.min() for group in groups), max(group.ids.max() for group in groups)),
        block.with_groups([group.only(chosen) for group, chosen in choices]),
        _sorted_union(group.ids[chosen] for group, chosen in choices),
        _sorted_union(group.members_of(chosen) for group, chosen in choices),
    )


def _outlines(relations: bytes) -> Ints:
    """Return the ids of the ways that outline the lakes and sites among these packed relations."""
    ways = [
        member.ref
        for relation in osmium.FileProcessor(osmium.io.FileBuffer(relations, "pbf"))
        if relation.tags.get("type") == "multipolygon" and is_shape(dict(relation.tags))
        for member in relation.members  # type: ignore[union-attr]
        if member.type == "w"
    ]
    return np.array(ways, np.int64)


def _map_blocks(
    path: Path, blobs: Sequence[pbf.Blob], work: Callable[[pbf.Blob, pbf.Block], T], doing: str
) -> Iterator[T]:
    """Yield the result of `work` for each block in order, using threads and logging progress."""
    # zlib and NumPy release the GIL.
    pool = ThreadPoolExecutor(min(4, os.cpu_count() or 1))
    try:
        results = pool.map(lambda blob: work(blob, pbf.Block(pbf.unpack(path, blob))), blobs)
        for done, result in enumerate(results):
            log.debug("%s %s", doing, path.name, extra={"done": done / len(blobs)})
            yield result
    finally:
        pool.shutdown(cancel_futures=True)


def _cells(lonlat: Floats) -> Ints:
    """Return the number of the grid cell that each point lies in."""
    column = np.floor((lonlat[..., 0] + 180) * _CELLS_PER_DEGREE) % _CELLS_AROUND
    row = np.floor((lonlat[..., 1] + 90) * _CELLS_PER_DEGREE).clip(0, _CELLS_AROUND // 2)
    cells: Ints = (row * _CELLS_AROUND + column).astype(np.int64)
    return cells


def _ids_in(block: pbf.Block, box: Box) -> list[Ints]:
    return [nodes.ids[in_box(nodes.lonlat, box)] for nodes in block.nodes()]


def _overlap(bounds: Box, box: Box) -> bool:
    """Tell whether a block's bounds overlap a box, which may cross the 180th meridian."""
    sideways = (bounds[2] >= box[0], bounds[0] <= box[2])
    is_level = bounds[3] >= box[1] and bounds[1] <= box[3]
    return is_level and (all(sideways) if box[0] <= box[2] else any(sideways))


def _sorted_union(arrays: Iterable[Ints]) -> Ints:
    """Return the ids that are in any of the arrays, sorted and without repeats."""
    ids = np.sort(np.concatenate([np.empty(0, np.int64), *arrays]))
    return np.compress(np.diff(ids, prepend=ids[:1] - 1) != 0, ids)


def _among(ids: Ints, known: Ints) -> Bools:
    """Tell for each id whether it is in `known`, which must be sorted."""
    if not len(known):
        return np.zeros(len(ids), bool)
    among: Bools = known[np.searchsorted(known, ids).clip(max=len(known) - 1)] == ids
    return among


def _any_between(known: Ints, span: tuple[int, int]) -> bool:
    """Tell whether any of the sorted ids lies in the span, including its ends."""
    return bool(np.searchsorted(known, span[0]) < np.searchsorted(known, span[1], side="right"))
