"""The people of a request who are in one state and one place."""

from typing import Literal, NamedTuple

from abrp_geo.incident.itinerary import LonLat
from abrp_geo.model.events import Report
from abrp_geo.model.people import People

PersonState = Literal["waiting", "aboard", "arrived", "no_answer", "refused", "cancelled"]


class Part(NamedTuple):
    """Some people of the request `id`."""

    id: str
    people: People
    state: PersonState = "waiting"
    # False if their state is only assumed.
    is_confirmed: bool = False
    # Their trip, by the plan as it stands. Those who are stranded aboard have only a vehicle.
    vehicle: str = ""
    facility: str = ""
    pickup_s: int | None = None
    arrive_s: int | None = None
    # The report that they boarded, did not answer, refused or wait, and that of their arrival.
    report: Report | None = None
    arrival: Report | None = None
    # The broken-down vehicle by which they wait, and where the plan has them do so.
    beside: str = ""
    roadside: LonLat | None = None

    @property
    def is_without_a_trip(self) -> bool:
        """Whether they are still to be brought in, and no trip does so."""
        return self.state in ("waiting", "aboard") and not self.facility

    @property
    def is_adrift(self) -> bool:
        """Whether they are at the roadside, or aboard a vehicle that is not bringing them in."""
        if self.state == "aboard":
            return not self.facility
        return self.state == "waiting" and bool(self.beside)


class Miscount(NamedTuple):
    """An arrival whose count differs from the number who are thought to have boarded."""

    report: Report
    expected: int


def take(parts: list[Part], like: People) -> list[Part]:
    """Remove and return as many people as `like` counts, of the same kinds as far as possible."""
    if len(parts) == 1 and parts[0].people == like:
        return [parts.pop()]
    wanted, taken, left = total_of(parts).pick(like), [], []
    for part in parts:
        who = People(*map(min, part.people, wanted))
        wanted = wanted.minus(who)
        taken.append(part._replace(people=who))
        left.append(part._replace(people=part.people.minus(who)))
    parts[:] = [part for part in left if part.people.total]
    return [part for part in taken if part.people.total]


def total_of(parts: list[Part]) -> People:
    """Add up the people of the parts."""
    return People(*map(sum, zip(*(part.people for part in parts), strict=True)))
