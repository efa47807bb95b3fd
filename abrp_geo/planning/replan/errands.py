"""What each driver has left to do, by the sheet that they hold and by the new plan."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from abrp_geo.messages import Message
from abrp_geo.model.events import ToldDriver
from abrp_geo.model.plan import Leg, PlanData, Stop, Trip
from abrp_geo.write.riders import Riders, layout_to_set_up

# A sheet whose times are out by less still serves.
TIMES_HOLD_S = 600


@dataclass(frozen=True, eq=False)
class Errand:
    """A drive to a stop or, with no stop, to the trip's facility."""

    trip: Trip
    stop: Stop | None
    leg: Leg
    # Who boards at the stop.
    riders: Riders | None
    # For a vehicle with several layouts, that of the trip.
    layout: Message | None
    # When the facility opens, and when the vehicle's shift ends.
    hours: tuple[int, int | None]
    # True if it lay behind the vehicle when its plan was made.
    is_done: bool

    @property
    def due_s(self) -> int:
        return self.stop.arrive_s if self.stop else self.trip.arrive_s

    @property
    def name(self) -> str:
        """The id of the request, or of the facility."""
        return self.stop.id if self.stop else self.trip.facility

    @property
    def target(self) -> tuple[str, str] | str:
        """Whom it fetches, and from beside which vehicle if not from home; or else its facility."""
        return (self.stop.id, self.stop.transfer_from) if self.stop else self.trip.facility

    @property
    def printed(self) -> tuple[object, ...]:
        """What a sheet says of it, but for the time."""
        if self.riders is None:
            return self.target, self.leg.path, self.layout, self.hours
        r, people = self.riders
        return self.target, self.leg.path, people, r.priority, r.needs, r.party, r.notes


def errands_of(plan: PlanData, only: Container[str] | None = None) -> dict[str, list[Errand]]:
    """Return the errands of each vehicle, or `only` of these, in order and with those done."""
    requests = {request.id: request for request in plan.requests}
    vehicles = {vehicle.id: vehicle for vehicle in plan.vehicles}
    opens_s = {facility.id: facility.opens_s for facility in plan.facilities}
    at_s, halted = (plan.revision.at_s, plan.revision.halted) if plan.revision else (0, ())
    trips = [*((trip, True) for trip in halted), *((trip, False) for trip in plan.trips)]
    errands = defaultdict(list)
    for trip, is_halted in sorted(trips, key=lambda pair: pair[0].depart_s):
        if only is not None and trip.vehicle not in only:
            continue
        vehicle = vehicles[trip.vehicle]
        layout = layout_to_set_up(trip, vehicle, requests)
        hours = opens_s[trip.facility], vehicle.until_s
        for stop, leg in zip([*trip.stops, None], trip.legs, strict=True):
            if stop.aboard if stop else is_halted:
                continue
            riders = Riders.of(stop, requests[stop.id]) if stop else None
            # A drive that the plan takes up at its very second is to come, however short.
            is_over = (stop or trip).arrive_s <= at_s > max(leg.depart_s, leg.resume_s or 0)
            is_done = is_over or is_halted or (stop or trip).arrive_s < at_s
            errands[vehicle.id].append(Errand(trip, stop, leg, riders, layout, hours, is_done))
    return errands


class Duty:
    """One vehicle's errands from the second `at_s` on.

    `held` are those of the old plan, and `new` those of the new one. The held may include some that
    the old plan took to be done, and that are open again.
    """

    def __init__(self, old: Sequence[Errand], new: Sequence[Errand], at_s: int) -> None:
        self.done = [errand for errand in new if errand.is_done]
        self.new = [errand for errand in new if not errand.is_done]
        self.held = list(_not_among(old, self.done))
        self._old, self._at_s = old, at_s

    @property
    def is_under_way(self) -> bool:
        """Whether the next errand is on a trip that has begun."""
        if not self.new:
            return False
        first = self.new[0]
        is_taken_up = first.leg.resume_s is not None
        return first.trip.depart_s < self._at_s or is_taken_up

    @property
    def is_on_course(self) -> bool:
        """Whether the next errand and its roads are as the driver has them."""
        held, new = ([(e.target, e.leg.path) for e in own[:1]] for own in (self.held, self.new))
        return held == new

    @cached_property
    def returns(self) -> list[Errand]:
        """The new errands to stops that the vehicle has made, and was not to make again."""
        made = {e.target for e in self.done if e.stop} - {e.target for e in self.held}
        return [errand for errand in self.new if errand.target in made]

    @cached_property
    def trips(self) -> list[tuple[list[Errand], list[Errand]]]:
        """The held and the new errands of each trip, as far as both plans have one."""
        held, new = (
            [list(errands) for _, errands in groupby(own, key=lambda errand: id(errand.trip))]
            for own in (self.held, self.new)
        )
        return list(zip(held, new, strict=False))

    def sheets(
        self, vehicle: str, given: Sequence[ToldDriver], old_s: int
    ) -> tuple[list[ToldDriver], int | None]:
        """Return the sheets that still matter, and how far out the newest is: None if it is new.

        With none `given`, the driver has the old plan's, of the second `old_s`. A reprint may not
        reach a vehicle before its trip is over, so the sheet that it set out with matters too.
        """
        given = given or [_sheet(vehicle, [e for e in self._old if not e.is_done], old_s)]
        newest = in_cab = given[-1]
        if self.is_under_way:
            before = (sheet for sheet in reversed(given) if sheet.at_s <= self.new[0].trip.depart_s)
            in_cab = next(before, given[0])
        slip_s = self._slip_s(newest)
        is_same = [(e.printed, False) for e in self.new] == [
            (e.printed, e.is_done) for e in self.held
        ]
        # A vehicle that goes on losing time does not get the whole allowance again.
        is_slipping = abs(self._slip_s(in_cab)) >= TIMES_HOLD_S and abs(slip_s) > TIMES_HOLD_S / 2
        if is_same and abs(slip_s) < TIMES_HOLD_S and not is_slipping:
            return [newest] if in_cab is newest else [in_cab, newest], slip_s
        reprint = _sheet(vehicle, self.new, self._at_s)
        return [in_cab, reprint] if self.is_under_way else [reprint], None

    def _slip_s(self, given: ToldDriver) -> int:
        """Return the most by which a sheet's times are out, or 0 if it has other errands."""
        pairs = list(zip(reversed(given.sheet), reversed(self.new), strict=False))
        if any(name != errand.name for (name, _), errand in pairs):
            return 0
        return max((errand.due_s - second for (_, second), errand in pairs), key=abs, default=0)


def _not_among(errands: Sequence[Errand], done: Sequence[Errand]) -> Iterator[Errand]:
    """Yield the errands that the done ones leave. A trip is over at whichever facility it ended."""
    left = Counter(errand.stop and errand.target for errand in done)
    for errand in errands:
        left[errand.stop and errand.target] -= 1
        if left[errand.stop and errand.target] < 0:
            yield errand


def _sheet(vehicle: str, errands: Sequence[Errand], at_s: int) -> ToldDriver:
    return ToldDriver(at_s=at_s, vehicle=vehicle, sheet=tuple((e.name, e.due_s) for e in errands))
