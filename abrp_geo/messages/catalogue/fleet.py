"""What a plan says of places, needs, parties and hours."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import Duration, Id, Term, UserText


@define("no vehicle that can come has a place for them ({mobility})")
def no_vehicle_with_place(mobility: Term) -> Message: ...


@define("no vehicle that can come has a place for them ({mobility}) and offers {tags: and }")
def no_vehicle_with_equipment(mobility: Term, tags: Iterable[UserText]) -> Message: ...


@define(
    "{count:,} people in wheelchairs or on stretchers ride in vehicles that are not known to have "
    "a place for them: {vehicles:some}.",
    "Check with the drivers, or list the vehicles with their wheelchairs and stretchers.",
    one="1 person in a wheelchair or on a stretcher rides in a vehicle that is not known to have a "
    "place for them: {vehicles:some}.",
)
def places_are_assumed(count: int, vehicles: Iterable[Id]) -> Message: ...


@define(
    "Some people's destination is full, out of reach or does not accept them, so they go "
    "elsewhere: {requests:some}."
)
def destination_not_reached(requests: Iterable[Message]) -> Message: ...


@define(
    "Some who are red, yellow or on a stretcher go to their destination, which is no hospital: "
    "{requests:some}.",
    "Clear the destination if they need one.",
)
def destination_is_no_hospital(requests: Iterable[Message]) -> Message: ...


@define(
    "The destination of these is no facility of the plan, so it is ignored: {ids:some}.",
    "Give a facility's id or name.",
)
def destination_unknown(ids: Iterable[Id]) -> Message: ...


@define("{request} to {facility} (no {tags: or })")
def request_to_facility_without(request: Id, facility: Id, tags: Iterable[UserText]) -> Message: ...


@define(
    "Some people go to a facility that lacks what they need, since those that offer it are full, "
    "out of reach or unfit for their other needs: {requests:some}.",
    "Send it there, or add beds.",
)
def needs_not_met(requests: Iterable[Message]) -> Message: ...


@define(
    "No vehicle or facility offers these needs, so the plan does not provide for them: "
    "{tags:some} (for {ids:some}).",
    "List them under offers, in the same words.",
)
def nothing_offers(tags: Iterable[UserText], ids: Iterable[Id]) -> Message: ...


@define(
    "These are parted from others of their party or household, since not all can be brought to "
    "one facility that has room and meets their needs: {ids:some}."
)
def parties_are_split(ids: Iterable[Id]) -> Message: ...


@define(
    "Some companions cannot ride with their person, since no vehicle that suits the person has "
    "seats for them all: {ids:some}."
)
def companions_ride_apart(ids: Iterable[Id]) -> Message: ...


@define("{name} ({seconds})")
def id_with_duration(name: Id, seconds: Duration) -> Message: ...


@define(
    "These vehicles work overtime, since no other can do their last trips within its shift: "
    "{vehicles:some}.",
    "Confirm it with the drivers, or add vehicles.",
)
def overtime(vehicles: Iterable[Message]) -> Message: ...


@define(
    "Vehicles wait with people aboard until these facilities open, for up to the time shown: "
    "{facilities:some}.",
    "Ask them to open sooner.",
)
def wait_for_opening(facilities: Iterable[Message]) -> Message: ...
