"""A trip's stops as a driver counts them: all who board at one place are one halt."""

from collections.abc import Iterator
from typing import NamedTuple

from abrp_geo.model.plan import Leg, PickUpPoint, Stop, Trip

# Nobody moves a bus by less than about its own length.
_ONE_PLACE_M = 15


class Halt(NamedTuple):
    """Consecutive stops at one door or pick-up point."""

    # The index of its first stop, and so of the leg that leads to it.
    first: int
    stops: list[Stop]

    @property
    def end(self) -> int:
        """The index after its last stop."""
        return self.first + len(self.stops)

    @property
    def point(self) -> PickUpPoint | None:
        """The pick-up point, or None at a door."""
        return next((stop.point for stop in self.stops if stop.point), None)

    @property
    def point_name(self) -> str:
        """The name of the pick-up point, or empty at a door."""
        return self.point.name if self.point else ""

    @property
    def people(self) -> int:
        return sum(stop.people + stop.onward for stop in self.stops)


def halts_of(trip: Trip) -> list[Halt]:
    """Group a trip's stops into halts. A trip with no legs, planned on a matrix, has none."""
    halts: list[Halt] = []
    driven_m = 0
    for index, (stop, leg) in enumerate(zip(trip.stops, trip.legs, strict=False)):
        driven_m += leg.distance_m
        if halts and driven_m <= _ONE_PLACE_M and _joins(halts[-1], stop, leg):
            halts[-1].stops.append(stop)
        else:
            halts.append(Halt(index, [stop]))
            driven_m = 0
    return halts


def _joins(halt: Halt, stop: Stop, leg: Leg) -> bool:
    """Tell whether a stop that is only metres on belongs to the halt before it."""
    if stop.aboard != halt.stops[0].aboard:
        return False
    is_straight_on = all(step.turn == "depart" for step in leg.steps)
    is_other_point = stop.point and halt.point and stop.point.name != halt.point_name
    return not leg.distance_m or (is_straight_on and not is_other_point)


def with_due_times(trip: Trip) -> Iterator[tuple[Stop, int]]:
    """Yield each stop with the one time that its caller is told: when the vehicle comes.

    All at a halt share it, though they board one after another. Those who cannot be there by then,
    or for whom the vehicle is held up, have a later one.
    """
    if not trip.legs:
        yield from ((stop, stop.arrive_s) for stop in trip.stops)
    for halt in halts_of(trip):
        due_s = halt.stops[0].arrive_s
        for stop, leg in zip(halt.stops, trip.legs[halt.first : halt.end], strict=True):
            if leg.resume_s is not None:
                due_s = stop.arrive_s
            there_s = stop.arrive_s if stop.wait_s else stop.point.from_s if stop.point else 0
            yield stop, min(stop.arrive_s, max(due_s, there_s))
