"""What the old plan has promised of the remainder, in the solvers' numbers."""

from abrp_geo.model.events import Call
from abrp_geo.model.people import People
from abrp_geo.model.plan import Stop, Trip, people_of
from abrp_geo.planning.incident import call_s, rank_of
from abrp_geo.planning.problem.to_problem import weight_of
from abrp_geo.planning.replan.cohorts import Cohort, cohort_at
from abrp_geo.planning.replan.remainder import Remainder
from abrp_geo.solve.repair.promises import Boarding, PromisedTrip, Promises

_ROUTINE_CALLS = 3


def promises_of(remainder: Remainder) -> Promises:
    situation, state = remainder.situation, remainder.situation.state
    old, new = situation.old_requests, situation.new_requests

    def weight(stop: Stop) -> int:
        return weight_of(people_of(stop, new[stop.id]), new[stop.id], situation.incident.settings)

    left = [pair for own in situation.progress.values() for pair in own.left]
    left.sort(key=lambda pair: pair[0].depart_s)
    done = [trip for own in situation.progress.values() for trip in own.done]
    return Promises(
        trips=tuple(_promised(remainder, trip, stops) for trip, stops in left),
        retiring=frozenset(remainder.vehicles[vehicle] for vehicle in state.out_of_service),
        more_urgent=frozenset(
            number
            for cohort, number in remainder.numbers.items()
            if cohort.id in old and rank_of(new[cohort.id]) < rank_of(old[cohort.id])
        ),
        overtime=sum(weight(stop) for trip, _ in left if trip.overtime_s for stop in trip.stops),
        # Companions board first, so they are seldom the late ones.
        late=sum(
            weight_of(People(stop.late_people), new[stop.id], situation.incident.settings)
            for _, stops in left
            for stop in stops
        ),
        past_objective=sum(weight(stop) * trip.arrive_s for trip in done for stop in trip.stops),
        past_people=sum(trip.people for trip in done),
        later_calls=situation.earlier.later_calls,
        is_routine=len(situation.events) <= _ROUTINE_CALLS
        and all(
            getattr(e, "subject", "") == "request" or isinstance(e, Call) for e in situation.events
        ),
        drift=situation.earlier.drift + situation.has_new_means,
        has_new_roads_or_facilities=situation.incident.closures != situation.old.closures
        or len(state.facilities) > len(situation.old.facilities)
        or len(state.closed) < len(situation.earlier.closed_facilities),
        are_binding=situation.news.keeps_trips,
    )


def _promised(remainder: Remainder, trip: Trip, stops: tuple[Stop, ...]) -> PromisedTrip:
    """`stops` are those that the trip has yet to make."""
    situation, vehicle = remainder.situation, trip.vehicle
    riders, begun = trip.stops[: len(trip.stops) - len(stops)], situation.progress[vehicle].begun
    roadside = situation.breakdowns.get(vehicle)
    cohorts = [
        *((remainder.numbers.get(Cohort(stop.id, vehicle, roadside)), stop) for stop in riders),
        *((_still_promised(remainder, stop), stop) for stop in stops),
    ]
    is_retiring = (
        vehicle in situation.state.out_of_service and vehicle not in situation.state.broken_down
    )
    return PromisedTrip(
        vehicle=remainder.vehicles[vehicle],
        boardings=tuple(
            Boarding(
                n, stop.people, stop.arrive_s, people_of(stop, situation.new_requests[stop.id])
            )
            for n, stop in cohorts
            if stop.people
        ),
        facility=remainder.ends[trip.facility],
        arrive_s=trip.arrive_s,
        tour_proven=trip.tour_proven,
        is_last=is_retiring and (bool(riders) or (begun is not None and trip is begun.whole)),
    )


def _still_promised(remainder: Remainder, stop: Stop) -> int | None:
    """Someone whose class, place or time of call has changed is planned as a new caller."""
    situation = remainder.situation
    old, new = (
        (rank_of(r), r.lat, r.lon, max(call_s(r, situation.incident.settings), situation.news.at_s))
        for r in (situation.old_requests[stop.id], situation.new_requests[stop.id])
    )
    return remainder.numbers.get(cohort_at(stop)) if old == new else None
