"""The records that the search keeps for each pickup, vehicle, trip and so on.

Each class only lists the fields of a NumPy structured array, which Numba reads as attributes.
Pickups, facilities and the vehicles' starts are numbered in that order, as the search's locations.
"""

from typing import Protocol, Self, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int64]
Record = TypeVar("Record")


class RecordArray(Protocol[Record]):
    """A structured array, as mypy sees it: a number gives a record, and a field's name a column."""

    @overload
    def __getitem__(self, key: int) -> Record: ...
    @overload
    def __getitem__(self, key: str) -> Ints: ...
    def __setitem__(self, key: int | str, value: Record | ArrayLike) -> None: ...
    def __len__(self) -> int: ...
    def copy(self) -> Self: ...


def new_records(kind: type[Record], count: int) -> RecordArray[Record]:
    """Return `count` records with the fields of `kind`, all zero."""
    fields = np.dtype(list(kind.__annotations__.items()), align=True)
    return cast(RecordArray[Record], np.zeros(count, fields).view(np.recarray))


class PickupRecord:
    """A `Pickup`. Its totals are those of one of its `groups`, which has `size` people."""

    groups: int
    demand: int
    weight: int
    ready_s: int
    due_s: int
    load_s: int
    size: int
    companions: int
    seats: int
    wheelchairs: int
    stretchers: int
    rank: int
    # False if there is no limit on a red's detour.
    is_red: bool
    # The earliest and the latest deadline in a group, and how long its last person takes to board.
    deadline_s: int
    last_deadline_s: int
    last_load_s: int
    # What a group counts for when late. It is their weight, even where `weight` is set to 0.
    urgency: int
    # The group's first record in `Instance.persons`, and how many it has there.
    first_person: int
    person_count: int
    # As in `Claims`.
    makes: int
    yields: int
    # Its door's part of `Instance.bays`. The count is 0 if there is no limit.
    first_bay: int
    bay_count: int


class PersonRecord:
    """A `Person` of a group that has a deadline."""

    load_s: int
    urgency: int
    deadline_s: int


class ClaimRecord:
    """One kind of claim on scarce vehicles."""

    # The first call of those who make it, and when the last trip with any of them leaves.
    first_call_s: int
    last_leave_s: int
    # When the first trip leaves that must give way to it.
    first_yield_s: int


class VehicleRecord:
    """A `Vehicle`. `profile` is the index of its matrix in `Instance.times`."""

    profile: int
    # NEVER if it has layouts.
    capacity: int
    has_layouts: bool
    start: int
    ready_s: int
    until_s: int
    # The claims of those whom it can fetch.
    serves: int


class FacilityRecord:
    """A `Facility`. Its beds are in the state."""

    is_hospital: bool
    opens_s: int
    # As for a pickup.
    first_bay: int
    bay_count: int
    # As in `Intake`. The gap is 0 if there is no limit.
    gap_ms: int
    free_ms: int


class TripRecord:
    """A trip, apart from its stops. A record with no stops is free for a new trip."""

    # Set by the moves.
    stop_count: int
    vehicle: int
    facility: int
    # Whether it has changed since the last accepted state.
    touched: bool

    # Set by `sum_up`, from the stops. These are sums over the people aboard.
    people: int
    demand: int
    weight: int
    urgency: int
    companions: int
    seats: int
    wheelchairs: int
    stretchers: int
    # The claims that any of its pickups makes, that all of them yield to, and that any does.
    makes: int
    all_yield: int
    any_yield: int
    # The earliest `due_s` of its pickups, and their earliest call.
    due_s: int
    call_s: int
    # It leaves its last stop `inner_s` after it reaches its first, and not before `ready_s`.
    inner_s: int
    ready_s: int
    # The drive from the last stop to the facility.
    homeward_s: int
    # The first red pickup or −1, and the time from there to the facility if only reds were fetched.
    first_red: int
    reds_only_s: int
    # If it reaches its first stop by `safe_until_s`, nobody is late. A second later, the people at
    # its tightest stop are. After `all_late_after_s`, so is everyone who has a deadline.
    safe_until_s: int
    tightest_urgency: int
    all_late_after_s: int
    urgency_at_risk: int

    # Set by `queue_for_bays`: its waits for bays at its stops, and at its facility.
    queue_at_doors_s: int
    queue_s: int

    # Set by `retime`, from the vehicle's other trips. "Onward" covers this trip and the later ones.
    origin: int
    # The drive from the origin to the first stop.
    outward_s: int
    # What the stops for other classes add to a trip with reds.
    red_detour_s: int
    # When the vehicle is free for it, and when it leaves, having waited for the first call.
    depart_s: int
    leave_s: int
    # Unloading begins at `arrive_s`, after any wait for the facility to open and for a bay.
    wait_s: int
    arrive_s: int
    # Until when the vehicle last waited for a call, on this trip or an earlier one.
    waited_until_s: int
    weight_onward: int
    # The earliest call onward.
    call_onward_s: int
    # The delay that the trips onward can take before one arrives after its `due_s`.
    slack_s: int
    # The delay that they can take before more people are late, and the urgency of those people.
    spare_s: int
    spare_urgency: int


class TotalsRecord:
    """What one vehicle's trips add up to."""

    cost: int
    # The seconds by which limits are broken.
    broken_s: int
    # Only the whole fleet has this.
    misuse_s: int
    # The urgency of those on trips in overtime, and of those who are late.
    overtime: int
    late: int
    # The delay that the last trip within the shift can take, and the urgency of its people.
    shift_spare_s: int
    shift_urgency: int
    # The last arrival.
    finish_s: int
    # The satisfaction that its people lose.
    loss: int


class DriverRecord:
    """How far a vehicle has come, while the queues for bays are worked out."""

    # Its next place, where and when it left the last one, and when it was free for this trip.
    turn: int
    stop: int
    here: int
    clock_s: int
    depart_s: int
    # The bays that it waits for or stands at, the one that it has, and its place in their queue.
    first_bay: int
    bay_count: int
    bay: int
    ready_s: int
    there_s: int
    # Whether any of its waits differs from what its trips had.
    has_changed: bool


class LineRecord:
    """Those of one triage class who are next to be admitted at a facility."""

    # Their trip's index in `SearchState.arrivals`, how many they are, and when they arrive.
    head: int
    waiting: int
    there_ms: int


class BusyRecord:
    """A facility's longest spell of admitting without a break, and its free beds at that count."""

    from_ms: int
    until_ms: int
    free_beds: int


class RemovalRecord:
    """Groups of one pickup that have been taken off their trips, and wait to be put back."""

    pickup: int
    groups: int
    sort_key: int
