"""The blocks of an `.osm.pbf` file as arrays, to tell quickly what lies where.

pyosmium has no filter by place, and its filters by id take 1.6 GB each with today's ids. So this
picks elements by their bytes, and leaves it to pyosmium to read them. The format is described at
https://wiki.openstreetmap.org/wiki/PBF_Format, which has the field numbers.
"""

import zlib
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from abrp_geo.roads.geometry import Bools, Floats, Ints, ranges

PLAIN_NODES, NODES, WAYS, RELATIONS = 1, 2, 3, 4
_MEMBERS = {WAYS: 8, RELATIONS: 9}
_LARGEST_HEADER, _LARGEST_BLOCK = 1 << 16, 1 << 25


class UnusualError(ValueError):
    """A legal form of the format that is not read here."""


class Blob(NamedTuple):
    """The offset and size of a block's packed bytes in the file."""

    offset: int
    size: int


def blobs(path: Path) -> list[Blob]:
    """List a file's blobs, its header first. Raises ValueError if the file is not whole."""
    found, end = [], path.stat().st_size
    with path.open("rb", buffering=0) as file:
        if b"OSMHeader" not in file.read(32):
            raise UnusualError("it is not PBF")
        file.seek(0)
        while prefix := file.read(4):
            if (size := int.from_bytes(prefix)) > _LARGEST_HEADER:
                raise ValueError("a block has no header")
            found.append(Blob(size=dict(_fields(file.read(size)))[3], offset=file.tell()))
            if file.seek(found[-1].size, 1) > end:
                raise ValueError("it ends in the middle of a block")
    return found


def unpack(path: Path, blob: Blob) -> bytes:
    """Read one blob and decompress it."""
    with path.open("rb") as file:
        file.seek(blob.offset)
        fields = dict(_fields(file.read(blob.size)))
    if 1 in fields:
        return bytes(fields[1])
    if 3 not in fields:
        raise UnusualError("it is not packed with zlib")
    inflater = zlib.decompressobj()
    content = inflater.decompress(fields[3], _LARGEST_BLOCK)
    if not inflater.eof:
        raise ValueError("a block is damaged")
    return content


def pack(kind: str, content: bytes) -> bytes:
    """Compress a block and frame it as it stands in a file. `kind` is "OSMHeader" or "OSMData"."""
    blob = _number(2, len(content)) + _nested(3, zlib.compress(content, 1))
    header = _nested(1, kind.encode()) + _number(3, len(blob))
    return len(header).to_bytes(4) + header + blob


class Block:
    """One decompressed block, which holds groups of nodes, ways or relations."""

    def __init__(self, content: bytes) -> None:
        fields = list(_fields(content))
        self._common = {number: value for number, value in fields if number != 2}
        # A group holds one kind of element, and its first byte tells which.
        self._groups = [(group[0] >> 3, group) for n, group in fields if n == 2 and len(group)]
        self.kinds = {kind for kind, _ in self._groups}
        if PLAIN_NODES in self.kinds:
            raise UnusualError("its nodes are not dense")

    def nodes(self) -> list["Nodes"]:
        """Return the groups of nodes."""
        scale = self._common.get(17, 100)
        origin = np.array([self._common.get(20, 0), self._common.get(19, 0)], np.uint64)
        dense = (dict(_fields(group))[NODES] for kind, group in self._groups if kind == NODES)
        return [Nodes(one, scale, origin.view(np.int64)) for one in dense]

    def records(self, wanted: int) -> list["Records"]:
        """Return the groups of one kind, which is `WAYS` or `RELATIONS`."""
        return [Records(group, kind) for kind, group in self._groups if kind == wanted]

    def with_groups(self, groups: list[bytes]) -> bytes:
        """Pack groups with this block's strings and scales, or return b"" if all are empty."""
        if not any(groups):
            return b""
        strings = _nested(1, self._common[1])
        scales = (_number(n, value) for n, value in self._common.items() if isinstance(value, int))
        return pack("OSMData", b"".join([strings, *(_nested(2, g) for g in groups if g), *scales]))


class Nodes:
    """A group of nodes in the dense encoding."""

    def __init__(self, dense: Any, scale: int, origin: Ints) -> None:
        self._fields, self._scale, self._origin = dict(_fields(dense)), scale, origin

    def _column(self, number: int) -> Ints:
        """Decode a field that stores each value as its difference from the one before."""
        return _signed(_varints(_as_array(self._fields.get(number, b"")))).cumsum()

    @cached_property
    def ids(self) -> Ints:
        """The OSM id of each node."""
        return self._column(1)

    @property
    def lonlat(self) -> Floats:
        """The position of each node."""
        steps = np.column_stack([self._column(9), self._column(8)])
        return np.asarray((steps * self._scale + self._origin) / 1e9)

    def only(self, chosen: Bools) -> bytes:
        """Encode a group of only the chosen nodes, with their tags."""
        if not chosen.any():
            return b""
        steps = {n: np.diff(self._column(n)[chosen], prepend=0) for n in (1, 8, 9)}
        columns = {n: ((one << 1) ^ (one >> 63)).view(np.uint64) for n, one in steps.items()}
        if len(tags := _varints(_as_array(self._fields.get(10, b"")))):
            # A zero ends each node's tags.
            owners = np.append(0, np.cumsum(tags[:-1] == 0))
            columns[10] = tags[chosen[owners]]
        return _nested(NODES, b"".join(_nested(n, _encoded(one)) for n, one in columns.items()))


class Records:
    """A group of ways with their nodes, or of relations with their members.

    `members` holds the ids of the nodes or members of all records, one record after another.
    """

    def __init__(self, group: Any, kind: int) -> None:
        self._bytes, self._edges = _as_array(group), np.array(_record_edges(bytes(group)))
        count = len(self._edges) - 1
        self.ids = np.zeros(count, np.int64)
        begins, sizes = np.zeros(count, np.int64), np.zeros(count, np.int64)
        # All records go through their fields together.
        which, at = np.arange(count), _varints_at(self._bytes, self._edges[:-1] + 1)[1]
        while len(which):
            key, (unsigned, at) = self._bytes[at], _varints_at(self._bytes, at + 1)
            values, is_list = unsigned.view(np.int64), key == (_MEMBERS[kind] << 3 | 2)
            if (key == _MEMBERS[kind] << 3).any():
                raise UnusualError("its lists are not packed")
            self.ids[which[key == 1 << 3]] = values[key == 1 << 3]
            begins[which[is_list]], sizes[which[is_list]] = at[is_list], values[is_list]
            at += np.where(key & 7 == 2, np.maximum(values, 0), 0)
            goes_on = at < self._edges[which + 1]
            which, at = which[goes_on], at[goes_on]
        packed = self._bytes[ranges(begins, sizes)]
        self._owners = np.repeat(np.arange(count), sizes)[packed < 128]
        sums = np.append(0, _signed(_varints(packed)).cumsum())
        firsts = np.searchsorted(self._owners, np.arange(count))
        self.members: Ints = sums[1:] - sums[firsts][self._owners]

    def holding(self, is_wanted: Bools) -> Bools:
        """Tell for each record whether it has a wanted member. `is_wanted` runs over `members`."""
        return np.bincount(self._owners[is_wanted], minlength=len(self.ids)) > 0

    def members_of(self, chosen: Bools) -> Ints:
        """Return the members of the chosen records."""
        return np.compress(chosen[self._owners], self.members)

    def only(self, chosen: Bools) -> bytes:
        """Encode a group of only the chosen records."""
        sizes = np.diff(self._edges)
        return bytes(self._bytes[ranges(self._edges[:-1][chosen], sizes[chosen])].tobytes())


def _record_edges(group: bytes) -> list[int]:
    """Return the offset at which each record begins, followed by the end of the last."""
    edges, at = [0], 0
    while at < len(group):
        if (size := group[at + 1]) < 128:
            at += size + 2
        else:
            at = sum(_varint(group, at + 1))
        edges.append(at)
    return edges


def _fields(message: Any) -> Iterator[tuple[int, Any]]:
    """Yield each field of a protobuf message: its number, and its integer or its bytes."""
    view, at = memoryview(message), 0
    while at < len(view):
        key, at = _varint(view, at)
        value, at = _varint(view, at)
        if key & 7 not in (0, 2):
            raise ValueError("a block is damaged")
        yield key >> 3, view[at : at + value] if key & 7 else value
        at += value if key & 7 else 0


def _varint(data: Any, at: int) -> tuple[int, int]:
    """Decode the varint at an offset. Return it, and the offset after it."""
    value = shift = 0
    while (byte := data[at]) > 127:
        value, shift, at = value | (byte & 127) << shift, shift + 7, at + 1
    return value | byte << shift, at + 1


def _as_array(data: Any) -> Any:
    return np.frombuffer(data, np.uint8)


def _varints_at(data: Any, starts: Ints) -> tuple[Any, Ints]:
    """Decode the unsigned varints at these offsets. Return them, and the offsets after them."""
    first = data[starts]
    values, ends = (first & 127).astype(np.uint64), starts + 1
    longer, shift = np.flatnonzero(first > 127), 7
    while len(longer):
        more = data[ends[longer]]
        values[longer] |= (more & 127).astype(np.uint64) << np.uint64(shift)
        ends[longer] += 1
        longer, shift = longer[more > 127], shift + 7
    return values, ends


def _varints(data: Any) -> Any:
    """Decode a packed list of unsigned varints."""
    return _varints_at(data, np.append(0, np.flatnonzero(data < 128) + 1)[:-1])[0]


def _signed(values: Any) -> Ints:
    """Undo protobuf's zigzag encoding of signed numbers."""
    signed: Ints = (values >> np.uint64(1)).view(np.int64) ^ -(values & np.uint64(1)).view(np.int64)
    return signed


def _encoded(values: Any) -> bytes:
    """Encode unsigned numbers as varints."""
    rest = values[:, None] >> np.arange(0, 70, 7, dtype=np.uint64)
    digits = (rest & np.uint64(127)).astype(np.uint8)
    digits[rest > 127] |= np.uint8(128)
    return bytes(digits[(rest > 0) | (np.arange(10) == 0)].tobytes())


def _number(field: int, value: int) -> bytes:
    """Encode a field that holds an integer."""
    return _encoded(np.array([field << 3, value], np.uint64))


def _nested(field: int, content: Any) -> bytes:
    """Encode a field that holds bytes."""
    return _encoded(np.array([field << 3 | 2, len(content)], np.uint64)) + bytes(content)
