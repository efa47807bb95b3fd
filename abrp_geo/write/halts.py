"""A trip's stops as a driver counts them: all who board at one pick-up point are one halt."""

from typing import NamedTuple

from abrp_geo.model.plan import Stop, Trip


class Halt(NamedTuple):
    """Consecutive stops at one pick-up point, or a single stop at a door."""

    # The index of its first stop, and so of the leg that leads to it.
    first: int
    stops: list[Stop]

    @property
    def end(self) -> int:
        """The index after its last stop."""
        return self.first + len(self.stops)

    @property
    def point(self) -> str:
        """The name of the pick-up point, or empty at a door."""
        return next((stop.point.name for stop in self.stops if stop.point), "")

    @property
    def people(self) -> int:
        return sum(stop.people + stop.onward for stop in self.stops)


def halts_of(trip: Trip) -> list[Halt]:
    """Group a trip's stops into halts. A trip with no legs, planned on a matrix, has none."""
    halts: list[Halt] = []
    for index, (stop, leg) in enumerate(zip(trip.stops, trip.legs, strict=False)):
        is_here = halts and not leg.distance_m and not (stop.aboard or halts[-1].stops[0].aboard)
        if is_here and (stop.point or halts[-1].point):
            halts[-1].stops.append(stop)
        else:
            halts.append(Halt(index, [stop]))
    return halts
