"""Reads the fleet, and the profiles of its vehicles."""

import math
import os
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from datetime import datetime
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

import msgspec

from abrp_geo import messages
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import MAX_VEHICLES, Address, Layout, Listing, Vehicle
from abrp_geo.model.profile import BUS, PROFILES, Profile
from abrp_geo.read.columns.addresses import address_of
from abrp_geo.read.columns.fields import VEHICLES
from abrp_geo.read.columns.parsers.words import VehicleType
from abrp_geo.read.columns.positions import point_inside, read_shapes
from abrp_geo.read.columns.records import (
    Record,
    drop_repeated_id,
    read_ids,
    read_or_drop_guess,
    read_records,
    require_rows,
    settle_offers,
)
from abrp_geo.read.columns.times.hours import read_shift_ends
from abrp_geo.read.columns.times.ready_times import read_ready_s
from abrp_geo.read.files import checked_path, read_table, report_columns
from abrp_geo.read.subjects.listings import filled_roles, in_force, make_entry
from abrp_geo.read.subjects.parts import TableParts, join_listings
from abrp_geo.read.table import POSITION_ROLES, Fault, Faults, ReadOptions, Row, Table
from abrp_geo.read.values.coordinates import parse_pair

Fleet = tuple[tuple[Vehicle, ...], tuple[Profile, ...]]
# The columns that give the numbers of a `Layout`, in its order.
_PLACE_ROLES = ("capacity", "wheelchairs", "stretchers")


def read_profile(source: str | os.PathLike[str]) -> Profile:
    """Return a built-in profile by its name, or read a TOML file of changes to one."""
    if built_in := PROFILES.get(os.fspath(source).lower()):
        return built_in
    if not Path(source).suffix:
        raise InputError(messages.default_profile_not_known(source))
    path = checked_path(source)
    try:
        changes = tomllib.loads(path.read_text("utf-8-sig"))
        fields = asdict(PROFILES[changes.pop("base", "bus")]) | {"name": path.stem}
        speeds = fields["speeds_kmh"] | changes.pop("speeds_kmh", {})
        if unknown := (set(changes) - set(fields)) | (set(speeds) - set(BUS.speeds_kmh)):
            raise ValueError(f"unknown keys: {', '.join(sorted(unknown))}")
        profile = msgspec.convert(fields | changes | {"speeds_kmh": speeds}, Profile)
        for key, value in (asdict(profile) | speeds).items():
            least = 0 if key.endswith("_s") else 0.1
            if type(value) in (int, float) and not least <= value <= 3600:
                raise ValueError(f"{key} is out of range")
    except (ValueError, KeyError, TypeError, msgspec.ValidationError) as error:
        raise InputError(messages.not_a_vehicle_profile(path, error)) from error
    return profile


def read_fleet(
    source: Any, capacity: Any, profile: Profile, options: ReadOptions, start: datetime | None
) -> Fleet:
    """Return the vehicles that are in force, and the profiles that they use.

    `source` is a number of identical vehicles, or a table. Blank cells fall back on `capacity` and
    `profile`.
    """
    if capacity not in (None, math.inf) and not (
        isinstance(capacity, Integral) and 1 <= int(capacity) < 10**9
    ):
        raise InputError(messages.default_capacity_invalid(capacity))
    default_capacity = None if capacity in (None, math.inf) else int(capacity)
    if isinstance(source, Integral):
        if not 1 <= int(source) <= MAX_VEHICLES:
            raise InputError(messages.vehicle_count_out_of_range(MAX_VEHICLES, int(source)))
        if capacity is None:
            raise InputError(messages.default_capacity_needed())
        ids = (f"{profile.name}-{number}" for number in range(1, int(source) + 1))
        alike = tuple(
            Vehicle(id=id_, capacity=default_capacity, profile=profile.name) for id_ in ids
        )
        return alike, (profile,)

    listing, profiles = list_fleet(source, capacity, [profile], options, start)
    vehicles = in_force(listing, "vehicles", options)
    return vehicles, tuple({v.profile: profiles[v.profile] for v in vehicles}.values())


def list_fleet(
    source: Any,
    capacity: float | None,
    profiles: Sequence[Profile],
    options: ReadOptions,
    start: datetime | None,
    *,
    now_s: int | None = None,
    known: Mapping[str, Vehicle] | None = None,
) -> tuple[Listing[Vehicle], dict[str, Profile]]:
    """Read every vehicle, in force or not. Return them, and their profiles by name.

    The first of `profiles` is the default. A re-plan gives `now_s`, and the `known` vehicles by id.
    A row with a known id may leave anything out.
    """
    known = known or {}
    if isinstance(source, TableParts):
        read = [
            list_fleet(part, capacity, profiles, part_options, start, now_s=now_s, known=known)
            for part, part_options in source.each(options)
        ]
        all_profiles = {name: profile for _, used in read for name, profile in used.items()}
        return join_listings([listing for listing, _ in read]), all_profiles
    type_parser = partial(VehicleType, known=[profile.name for profile in profiles])
    fields = {**VEHICLES, "profile": replace(VEHICLES["profile"], parser=type_parser)}
    table = read_table(source, "vehicles", fields, options, most_rows=MAX_VEHICLES)
    require_rows(table, "vehicles")
    if "name" in table.roles:
        table.roles.setdefault("id", table.roles.pop("name"))
    drop_repeated_id(table)
    shapes, faults = read_shapes(table, options, required=False), Faults(table)
    # The flag is no remedy in a re-plan, or if it has been given already.
    is_flag_of_use = capacity is None and not known
    no_capacity = (
        messages.capacity_missing if is_flag_of_use else messages.capacity_missing_in_replan
    )
    ids, records = read_ids(table, faults, "bus-"), read_records(table, fields, options, faults)

    def read_ready_times(own: Faults) -> list[int]:
        return [read_ready_s(table, row, options, start, now_s, own) for row in table.rows]

    ready_times = read_or_drop_guess(table, "ready", options, faults, read_ready_times)
    earlier = [known.get(row_id) for row_id in ids]
    read_hours = partial(read_shift_ends, table, options, start, now_s or 0, ready_times, earlier)
    shift_ends = read_or_drop_guess(table, "until", options, faults, read_hours)
    report_columns(table, fields, options)
    entries, used = [], {}
    for row, row_id, shape, record, ready_s, shift_end in zip(
        table.rows, ids, shapes, records, ready_times, shift_ends, strict=True
    ):
        record |= shift_end
        settle_offers(record, row, faults)
        layouts = _layouts_of(record, capacity, row, faults)
        seats = max((one.seats for one in layouts), default=record.get("capacity", capacity))
        if row_id not in known and not faults.has_error(row):
            _check_places(record, layouts, capacity, no_capacity, row, faults)
        profile = _profile_of(record.get("profile", ""), table, row, profiles, options, faults)
        used[profile.name] = profile
        vehicle = Vehicle(
            id=row_id,
            capacity=None if seats in (None, math.inf) else int(seats),
            layouts=layouts,
            offers=record.get("offers", ()),
            until_s=record.get("until_s"),
            profile=profile.name,
            ready_s=ready_s,
            **_start_of(table, row, shape, faults),
        )
        stated = record.keys() | filled_roles(table, row, ["id"])
        if filled_roles(table, row, ["ready"]):
            stated.add("ready_s")
        if table.text(row, "start") or shape is not None:
            stated |= {"lat", "lon", "start_facility"}
        entries.append(make_entry(vehicle, table, row, stated))
    faults.settle()
    return Listing(table.source, tuple(entries)), used


def _layouts_of(
    record: Record, capacity: float | None, row: Row, faults: Faults
) -> tuple[Layout, ...]:
    """Return a row's layouts, or the one that its seats and places make. It may give neither."""
    if layouts := record.get("layouts"):
        for role, counts in zip(_PLACE_ROLES, zip(*layouts, strict=True), strict=True):
            if role in record and record[role] not in counts:
                faults.doubt(row, messages.places_contradict_layouts, role=role)
        return tuple(layouts)
    if not record.keys() & {"wheelchairs", "stretchers"}:
        return ()
    seats = record.get("capacity", 0 if capacity in (None, math.inf) else capacity)
    return (Layout(int(seats), record.get("wheelchairs", 0), record.get("stretchers", 0)),)


def _check_places(
    record: Record,
    layouts: Sequence[Layout],
    capacity: float | None,
    no_capacity: Fault,
    row: Row,
    faults: Faults,
) -> None:
    """Refuse a new vehicle that could carry nobody, or whose seats cannot be told."""
    lacks_seats = not record.keys() & {"capacity", "layouts"}
    if not layouts:
        if not record.get("capacity", capacity):
            faults.error(row, no_capacity)
    elif not any(layouts[0]) or (lacks_seats and capacity == math.inf):
        faults.error(row, no_capacity)
    elif lacks_seats and capacity is None:
        faults.doubt(row, messages.vehicle_taken_to_have_no_seats)


def _start_of(table: Table, row: Row, shape: Any, faults: Faults) -> dict[str, Any]:
    """Return the fields of a `Vehicle` that say where it starts."""
    address = address_of(table, row, has_position=shape is not None)
    named = table.text(row, "start")
    if shape is None and not address and filled_roles(table, row, POSITION_ROLES):
        faults.error(row, messages.vehicle_start_unreadable)
    lat, lon = parse_pair(named) or point_inside(shape)
    if not named or lat is not None:
        return {"lat": lat, "lon": lon, "address": None if named else address}
    if "start" in table.guessed:
        # A depot may go by a name that only its owner knows. As an address, that is a warning.
        return {"address": Address(line=named)}
    # One word is a facility's id, perhaps misspelled.
    return {"start_facility": named, "address": Address(line=named) if " " in named else None}


def _profile_of(
    name: str,
    table: Table,
    row: Row,
    known: Sequence[Profile],
    options: ReadOptions,
    faults: Faults,
) -> Profile:
    """Return the profile that a row names: a known or built-in one, or a TOML file."""
    for profile in known:
        if name.lower() in ("", profile.name.lower()):
            return profile
    if name.lower().endswith(".toml"):
        if options.is_upload and any(mark in name for mark in "/\\:"):
            faults.error(row, messages.profile_in_another_folder, name)
            return known[0]
        return read_profile(Path(table.source).parent / name)
    return PROFILES[name]
