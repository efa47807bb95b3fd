"""Which facilities may take a request, and whether its people stay together."""

from collections.abc import Sequence

from abrp_geo.model.inputs import PRIORITIES, Facility, Request
from abrp_geo.solve.core.problem import Bond

LARGEST_HOUSEHOLD = 8


def bond_of(request: Request) -> Bond:
    """Return how firmly a request's people stay together: as it asks, or else as a household."""
    if request.together is not None:
        return Bond.ASKED if request.together else Bond.NONE
    is_household = request.people <= LARGEST_HOUSEHOLD and request.priority in (None, "green")
    return Bond.HOUSEHOLD if is_household else Bond.NONE


class Suitability:
    """The facilities that refuse a request or do not suit it, by their indices in the list."""

    def __init__(self, facilities: Sequence[Facility]) -> None:
        self._refusing = {
            priority: frozenset(
                number
                for number, facility in enumerate(facilities)
                if facility.accepts is not None and priority not in facility.accepts
            )
            for priority in PRIORITIES
        }
        # A facility of no known kind counts as no hospital only if another is known to be one.
        has_hospital = any(facility.kind == "hospital" for facility in facilities)
        self._no_hospitals = frozenset(
            number
            for number, facility in enumerate(facilities)
            if facility.accepts is None
            and facility.kind != "hospital"
            and (facility.kind or has_hospital)
        )

    def refusing(self, request: Request) -> frozenset[int]:
        """Return the facilities that do not accept the request's triage class."""
        return self._refusing[request.priority or "green"]

    def unsuited(self, request: Request) -> frozenset[int]:
        """Return the facilities to avoid if the request needs a hospital, and otherwise none."""
        needs_hospital = request.priority in ("red", "yellow") or request.mobility == "stretcher"
        return self._no_hospitals if needs_hospital else frozenset()
