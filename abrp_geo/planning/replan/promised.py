"""The old trips, and what callers have been told of them, in the solvers' numbers."""

from collections import Counter
from collections.abc import Sequence

from abrp_geo.incident.told import first_told, last_told
from abrp_geo.model.events import Booking
from abrp_geo.model.plan import Stop, Trip, people_of
from abrp_geo.model.settings import call_s
from abrp_geo.planning.incident import rank_of
from abrp_geo.planning.problem.to_problem import weight_of
from abrp_geo.planning.replan.cohorts import Cohort, cohort_at
from abrp_geo.planning.replan.remainder import Remainder
from abrp_geo.solve.core.cargo import RED
from abrp_geo.solve.repair.promises import Boarding, Promise, PromisedTrip, Promises


def promises_of(remainder: Remainder) -> Promises:
    """Return what the repair needs to know of the old plan and of the news."""
    situation = remainder.situation
    old, new, whole = situation.old_requests, situation.new_requests, situation.incident
    left = [pair for own in situation.progress.values() for pair in own.left]
    left.sort(key=lambda pair: pair[0].depart_s)
    done = [trip for own in situation.progress.values() for trip in own.done]
    told = _Told(remainder, done, [trip for trip, _ in left])
    ids = [cohort.id for cohort in remainder.cohorts]
    conditions, old_conditions = ((one.facilities, one.closures) for one in (whole, situation.old))
    return Promises(
        trips=tuple(_promised(remainder, told, trip, stops) for trip, stops in left),
        called_s={number: call_s(new[own], whole.settings) for number, own in enumerate(ids)},
        later_calls=situation.earlier.later_calls,
        updated=frozenset(number for number, own in enumerate(ids) if old.get(own) != new[own]),
        retiring=frozenset(
            remainder.vehicles[vehicle] for vehicle in situation.state.out_of_service
        ),
        has_new_conditions=situation.has_new_means or conditions != old_conditions,
        has_new_means=situation.has_new_means,
        are_binding=situation.news.keeps_trips,
        past_objective=sum(
            weight_of(people_of(stop, new[stop.id]), new[stop.id], whole.settings) * trip.arrive_s
            for trip in done
            for stop in trip.stops
        ),
    )


class _Told:
    """What the people of each stop have heard. In a split group, the nth in has the nth promise."""

    def __init__(self, remainder: Remainder, done: Sequence[Trip], left: Sequence[Trip]) -> None:
        self._remainder, old = remainder, remainder.situation.old
        self._last, self._first = last_told(old), first_told(old)
        self._counts: dict[int, int] = {}
        people: Counter[str] = Counter()
        for trip in (*done, *sorted(left, key=lambda trip: trip.arrive_s)):
            for stop in trip.stops:
                people[stop.id] += stop.people
                self._counts[id(stop)] = people[stop.id]

    def of(self, stop: Stop) -> tuple[Promise | None, Promise | None]:
        """Return their last promise and their first. Those whose class has risen have neither."""
        situation = self._remainder.situation
        new = situation.new_requests[stop.id]
        if rank_of(new) < rank_of(situation.old_requests.get(stop.id, new)):
            return None, None
        return self._nth(self._last.get(stop.id, ()), stop), self._nth(
            self._first.get(stop.id, ()), stop
        )

    def _nth(self, bookings: Sequence[Booking], stop: Stop) -> Promise | None:
        count = self._counts[id(stop)]
        for booking in bookings:
            count -= booking.people
            if count <= 0 or booking is bookings[-1]:
                vehicle = self._remainder.vehicles.get(booking.vehicle, -1)
                facility = self._remainder.ends.get(booking.facility, -1)
                return Promise(vehicle, facility, booking.pickup_s, booking.arrive_s)
        return None


def _promised(
    remainder: Remainder, told: _Told, trip: Trip, stops: tuple[Stop, ...]
) -> PromisedTrip:
    """Return what is left of a trip, which has yet to make the `stops`."""
    situation, vehicle = remainder.situation, trip.vehicle
    riders, begun = trip.stops[: len(trip.stops) - len(stops)], situation.progress[vehicle].begun
    roadside, requests = situation.breakdowns.get(vehicle), situation.new_requests
    cohorts = [
        *((remainder.numbers.get(Cohort(stop.id, vehicle, roadside)), stop) for stop in riders),
        *((_still_waiting(remainder, stop), stop) for stop in stops),
    ]
    has_begun = bool(riders) or (begun is not None and trip is begun.whole)
    is_retiring = vehicle in set(situation.state.out_of_service) - set(situation.state.broken_down)
    return PromisedTrip(
        vehicle=remainder.vehicles[vehicle],
        boardings=tuple(
            Boarding(number, stop.people, people_of(stop, requests[stop.id]), *told.of(stop))
            for number, stop in cohorts
            if stop.people
        ),
        facility=remainder.ends[trip.facility],
        arrive_s=trip.arrive_s,
        tour_proven=trip.tour_proven,
        is_last=has_begun and is_retiring,
        has_left_for_others=has_begun and any(rank_of(requests[s.id]) != RED for s in trip.stops),
    )


def _still_waiting(remainder: Remainder, stop: Stop) -> int | None:
    """Return the stop's cohort, or None if its class, place or time of call has changed."""
    situation = remainder.situation
    old, new = (
        (rank_of(r), r.lat, r.lon, max(call_s(r, situation.incident.settings), situation.news.at_s))
        for r in (situation.old_requests[stop.id], situation.new_requests[stop.id])
    )
    return remainder.numbers.get(cohort_at(stop)) if old == new else None
