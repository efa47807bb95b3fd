"""Who of a request rides together, and which places and beds they take."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, reduce
from typing import NamedTuple

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Facility, Layout, Mobility, Priority, Request, Vehicle
from abrp_geo.model.people import People
from abrp_geo.model.plan import Stop, Trip, Unserved, people_of

# The columns that spreadsheets and layers give to `Riders.cells`.
RIDER_COLUMNS = ("wheelchairs", "stretchers", "companions", "needs", "party", "destination")


class Riders(NamedTuple):
    """Some or all of a request's people: those of one stop, or those who are unserved."""

    request: Request
    people: People

    @classmethod
    def of(cls, part: Stop | Unserved, request: Request) -> "Riders":
        """Return those whom the stop or the entry counts."""
        return cls(request, people_of(part, request))

    @classmethod
    def boarding(cls, stop: Stop, request: Request) -> "Riders":
        """Return all who board at a stop, whether or not this trip brings them in."""
        if stop.onward:
            stop = replace(stop, people=stop.people + stop.onward)
        return cls.of(stop, request)

    @property
    def mobility(self) -> Mobility:
        """That of whoever of them needs most."""
        return self.people.neediest

    @property
    def priority(self) -> Priority | None:
        """The request's triage class, but green for companions who ride without their person."""
        are_companions = 0 < self.people.companions == self.people.total
        return "green" if are_companions and self.request.priority else self.request.priority

    @property
    def mix(self) -> str:
        """Their kinds in words, or nothing if their number and `mobility` say it all."""
        return kinds_text(self.people) if is_mixed(self.people) else ""

    @property
    def needs(self) -> str:
        """The request's tags as one text."""
        return ", ".join(self.request.needs)

    @property
    def cells(self) -> tuple[int | str, ...]:
        """The values of `RIDER_COLUMNS`."""
        people, request = self.people, self.request
        counts = (people.wheelchairs, people.stretchers, people.companions)
        return *counts, self.needs, request.party, request.destination


def is_mixed(people: People) -> bool:
    """Tell whether there are companions, or people of more than one mobility."""
    return people.companions > 0 or max(people) < people.total


def kinds_of(people: People) -> list[Message]:
    """Count each kind of people that there is, such as "2 walking" and "1 wheelchair"."""
    wordings = (
        messages.count_walking,
        messages.count_wheelchairs,
        messages.count_stretchers,
        messages.count_companions,
    )
    return [word(count) for word, count in zip(wordings, people, strict=True) if count]


@lru_cache(maxsize=1024)
def kinds_text(people: People) -> str:
    """Return a text such as "2 walking, 1 wheelchair, 1 companion"."""
    return ", ".join(kind.text for kind in kinds_of(people))


def everyone_aboard(trip: Trip, requests: Mapping[str, Request]) -> People:
    """Return who is in the vehicle after a trip's last stop."""
    boarding = (Riders.boarding(stop, requests[stop.id]).people for stop in trip.stops)
    return reduce(People.plus, boarding, People())


def layout_to_set_up(
    trip: Trip, vehicle: Vehicle, requests: Mapping[str, Request]
) -> Message | None:
    """Name the first of a vehicle's layouts that holds a trip, if it has several."""
    if len(vehicle.layouts) < 2:
        return None
    people = everyone_aboard(trip, requests)
    taken = Layout(people.walking + people.companions, people.wheelchairs, people.stretchers)
    for layout in vehicle.layouts:
        if all(count <= places for count, places in zip(taken, layout, strict=True)):
            return places_of(layout)
    return None


def places_of(layout: Layout) -> Message:
    """Word a layout, such as "6 seats + 2 wheelchair places"."""
    wordings = (
        messages.count_seats,
        messages.count_wheelchair_places,
        messages.count_stretcher_places,
    )
    counts = [word(count) for word, count in zip(wordings, layout, strict=True) if count]
    return messages.layout_places(counts)


def beds_taken(trip: Trip, facility: Facility) -> int:
    """Count the beds that a trip's people take. At a hospital, companions take none."""
    if facility.kind == "hospital":
        return trip.people - sum(stop.companions for stop in trip.stops)
    return trip.people
