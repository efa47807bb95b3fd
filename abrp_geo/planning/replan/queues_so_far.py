"""The queues as they stand at a re-plan: the bays that are in use, and who waits for admission."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from abrp_geo.model.plan import Stop, Trip
from abrp_geo.planning.incident import Incident, door_of
from abrp_geo.planning.output.admissions import batches_by_facility
from abrp_geo.planning.replan.situation import Situation
from abrp_geo.solve.core.intake import state_at
from abrp_geo.solve.core.problem import Bays, Problem


def with_queues_so_far(problem: Problem, rest: Incident, situation: Situation) -> Problem:
    """Return the problem of an incident's `rest`, with what the past has left in its queues."""
    if not problem.has_queues:
        return problem
    at_s, in_use = situation.news.at_s, _BaysInUse(situation)
    done = [trip for progress in situation.progress.values() for trip in progress.done]
    batches = batches_by_facility(situation.incident, done)
    facilities = (
        replace(
            own,
            intake=own.intake and state_at(own.intake, batches[facility.id], at_s),
            bays=in_use.of(own.bays, ("facility", facility.id)),
        )
        for own, facility in zip(problem.facilities, rest.facilities, strict=True)
    )
    pickups = (
        replace(p, bays=in_use.of(p.bays, door_of(rest.requests[p.request]))) if p.bays else p
        for p in problem.pickups
    )
    return replace(
        problem, pickups=tuple(pickups), facilities=tuple(facilities), in_line=in_use.in_line
    )


class _BaysInUse:
    """The vehicles that are loading or unloading, and in `in_line` those and the ones that wait."""

    def __init__(self, situation: Situation) -> None:
        self._until_s: dict[Hashable, list[int]] = defaultdict(list)
        self._requests, turns = situation.state.requests, []
        for number, vehicle in enumerate(situation.incident.vehicles):
            course = situation.projection.courses[vehicle.id]
            for visit in course.visits[max(0, course.made - 1) : course.made + 1]:
                if visit.reach_s <= course.own_s < visit.leave_s:
                    turns.append((visit.arrive_s, number))
                    if visit.arrive_s <= course.own_s:
                        self._until_s[self._key(visit.place)].append(visit.leave_s + course.late_s)
        self.in_line = tuple(dict.fromkeys(number for _, number in sorted(turns)))

    def of(self, bays: Bays | None, key: Hashable) -> Bays | None:
        """Return the bays of a door or a facility, each with the second from which it is free."""
        if bays is None:
            return None
        seconds = sorted([*bays.free_s, *self._until_s[key]])
        return bays._replace(free_s=tuple(seconds[-len(bays.free_s) :]))

    def _key(self, place: Stop | Trip) -> Hashable:
        if isinstance(place, Trip):
            return "facility", place.facility
        return door_of(self._requests[place.id])
