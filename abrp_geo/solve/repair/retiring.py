"""The last trips of vehicles that take no new work. They are settled before the rest is solved."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from abrp_geo.solve.admission.admit import admit
from abrp_geo.solve.admission.companions import parted
from abrp_geo.solve.core.problem import Load, Pickup, Problem
from abrp_geo.solve.core.remainder import after
from abrp_geo.solve.core.traffic import evaluate
from abrp_geo.solve.methods import Solution
from abrp_geo.solve.repair.promises import Promises
from abrp_geo.solve.repair.salvage import Salvage


class LastTrips:
    """The last trips that can still be driven, and the `rest` with its `promises`."""

    def __init__(self, problem: Problem, promises: Promises) -> None:
        self._admitted, _ = admit(problem)
        kept = Salvage(self._admitted, [trip for trip in promises.trips if trip.is_last])
        unhoused = {kept.problem.pickups[block[0].pickup].aboard for block in kept.loose}
        self._routes = kept.split.restored([r for r in kept.routes if r.vehicle not in unhoused])
        rest, waiting = after(self._admitted, self._routes), tuple(self._left_of(problem))
        stops = frozenset(pickup.location for pickup in problem.pickups if pickup.aboard is None)
        facilities = frozenset(facility.location for facility in problem.facilities)
        loaded, vehicles = {pickup.aboard for pickup in waiting}, list(problem.vehicles)
        for number in promises.retiring:
            own, moved = vehicles[number], rest.vehicles[number]
            barred = own.barred | (stops if number in loaded else stops | facilities)
            vehicles[number] = replace(own, start=moved.start, ready_s=moved.ready_s, barred=barred)
        self.rest = replace(rest, pickups=waiting, vehicles=tuple(vehicles))
        done = {route.vehicle for route in self._routes}
        trips = (trip for trip in promises.trips if not (trip.is_last and trip.vehicle in done))
        self.promises = replace(promises, trips=tuple(trips), retiring=frozenset())

    def before(self, solution: Solution) -> Solution:
        """Return a solution of the rest, with the last trips added."""
        first = len(solution.problem.pickups)
        pickups = (*solution.problem.pickups, *self._admitted.pickups)
        whole = replace(self._admitted, pickups=pickups)
        earlier = (
            replace(route, loads=tuple(Load(first + index, n) for index, n in route.loads))
            for route in self._routes
        )
        schedule = evaluate(whole, [*earlier, *(timed.route for timed in solution.schedule)])
        return replace(solution, problem=whole, schedule=schedule)

    def _left_of(self, problem: Problem) -> Iterator[Pickup]:
        """Yield those of the problem who are not on the last trips."""
        taken: Counter[object] = Counter()
        ends: dict[int, int] = {}
        for route in self._routes:
            for index, count in route.loads:
                for part, people in self._admitted.pickups[index].parts_of(count):
                    taken[part.request, part.group] += people
                    ends[part.request] = route.facility
        pickups: list[Pickup] = []
        for pickup in problem.pickups:
            pickups += parted(self._admitted, pickup) if pickup.request in ends else [pickup]
        # The rest of a party follows those who have gone.
        leaders = (p for p in pickups if p.party is not None and p.request in ends)
        pins = {p.party: (frozenset([ends[p.request]]),) for p in leaders}
        for p in pickups:
            gone = min(p.people, taken[p.request, p.group])
            taken[p.request, p.group] -= gone
            if gone < p.people:
                yield replace(
                    p, people=p.people - gone, prefers=(*pins.get(p.party, ()), *p.prefers)
                )
