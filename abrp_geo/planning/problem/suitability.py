"""What a request needs of a vehicle and of a facility, and whether its people stay together."""

from collections.abc import Sequence
from functools import cache

from abrp_geo.model.inputs import PRIORITIES, Facility, Request, Vehicle
from abrp_geo.solve.core.problem import Bond

LARGEST_HOUSEHOLD = 8


def bond_of(request: Request) -> Bond:
    """Return how firmly a request's people stay together: as it asks, or else as a household."""
    if request.together is not None:
        return Bond.ASKED if request.together else Bond.NONE
    is_household = request.people <= LARGEST_HOUSEHOLD and request.priority in (None, "green")
    return Bond.HOUSEHOLD if is_household else Bond.NONE


def party_of(request: Request) -> str:
    """Return a key that those share who go to one facility, or "" if there is no such rule.

    A request whose people differ is a party of its own, if they are to stay together.
    """
    if request.party:
        return f"party {request.party.casefold()}"
    is_mixed = max(request.everyone) < request.everyone.total
    return f"request {request.id}" if is_mixed and (request.people == 1 or bond_of(request)) else ""


def is_casualty(request: Request) -> bool:
    """Tell whether the request's triage class calls for a hospital."""
    return request.priority in ("red", "yellow")


class Suitability:
    """What the facilities and the vehicles offer. Facilities are given by their indices."""

    def __init__(self, facilities: Sequence[Facility], vehicles: Sequence[Vehicle]) -> None:
        numbered = list(enumerate(facilities))
        self._refusing = {
            priority: frozenset(
                n for n, f in numbered if f.accepts is not None and priority not in f.accepts
            )
            for priority in PRIORITIES
        }
        # A facility of no known kind counts as no hospital only if another is known to be one.
        hospitals = {n for n, facility in numbered if facility.kind == "hospital"}
        self.for_patients = frozenset(
            n
            for n, f in numbered
            if n in hospitals or f.accepts is not None or not (f.kind or hospitals)
        )
        has_shelter = len(hospitals) < len(facilities)
        # The hospitals whose beds are kept for patients.
        self.scarce = frozenset(
            n for n in hospitals if has_shelter and facilities[n].beds is not None
        )
        self.everywhere = frozenset(range(len(facilities)))
        self.full = frozenset(n for n, facility in numbered if facility.beds == 0)
        self._vehicle_tags = frozenset(tag for vehicle in vehicles for tag in vehicle.offers)
        self.offering = cache(lambda tag: frozenset(n for n, f in numbered if tag in f.offers))
        # An id wins over another facility's name.
        self._named = {f.name.casefold(): frozenset([n]) for n, f in numbered if f.name}
        self._named |= {f.id.casefold(): frozenset([n]) for n, f in numbered}

    def refusing(self, request: Request) -> frozenset[int]:
        """Return the facilities that do not accept the request's triage class."""
        return self._refusing[request.priority or "green"]

    def equipment(self, request: Request) -> frozenset[str]:
        """Return those of the request's tags that its vehicle must offer."""
        return self._vehicle_tags.intersection(request.needs)

    def destination(self, request: Request) -> frozenset[int]:
        """Return the facility that the request names, or none."""
        return self._named.get(request.destination.casefold(), frozenset())

    def needs(self, request: Request) -> list[frozenset[int]]:
        """Return the facilities that meet each need of the request, the most important first."""
        hospital = [self.for_patients] if is_casualty(request) else []
        wanted = [self.destination(request), *hospital, *map(self.offering, request.needs)]
        return [facilities for facilities in wanted if facilities]
