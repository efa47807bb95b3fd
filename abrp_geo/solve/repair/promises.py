"""What a repair knows beside the problem: the old trips, and what callers have been told."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from abrp_geo.model.people import People

# Those whose time moves by more than this have to be called again.
NOTICEABLE_S = 900


class Promise(NamedTuple):
    """What a caller was told."""

    vehicle: int
    facility: int
    board_s: int
    arrive_s: int


class Boarding(NamedTuple):
    """The people of one request on an old trip."""

    # As in `Pickup.request`. None if they no longer wait for this trip.
    request: int | None
    people: int
    # Who they are. That matters if their request has several pickups.
    who: People | None = None
    # What they heard last, and what they heard first.
    last: Promise | None = None
    first: Promise | None = None


@dataclass(frozen=True, kw_only=True)
class PromisedTrip:
    """What is left of an old trip. Those aboard come first."""

    vehicle: int
    boardings: tuple[Boarding, ...]
    facility: int
    arrive_s: int
    tour_proven: bool = False
    # Its vehicle is retiring, and has begun it.
    is_last: bool = False
    # It has begun, and has a stop, made or not, for someone who is not red.
    has_left_for_others: bool = False


@dataclass(frozen=True, kw_only=True)
class Promises:
    """The old trips in order of departure, and what the problem does not say of the news."""

    trips: tuple[PromisedTrip, ...]
    # By request, the time of the call. It is 0 for any that is left out.
    called_s: Mapping[int, int] = field(default_factory=dict)
    # How many requests earlier re-plans have added.
    later_calls: int = 0
    # The requests whose details have changed.
    updated: frozenset[int] = frozenset()
    # The vehicles that begin no further trip.
    retiring: frozenset[int] = frozenset()
    # Whether any facility or road has changed, and whether a vehicle or a facility is new.
    has_new_conditions: bool = False
    has_new_means: bool = False
    # No gain is worth changing the old trips.
    are_binding: bool = False
    # The objective of the trips that are over.
    past_objective: int = 0
