"""The repair search: lift some people out, place them again, and keep the result if it is better.

It looks only at trips that the news has touched, and at those that its own moves change. So with
no news it changes nothing, and one call takes little longer in a large incident than in a small.
"""

import random
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import islice

from abrp_geo.solve.core.beds import with_beds
from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.direct_times import DirectTimes
from abrp_geo.solve.core.problem import Load, Route
from abrp_geo.solve.core.schedule import TimedRoute
from abrp_geo.solve.dispatch.idle_vehicles import missed_chances
from abrp_geo.solve.repair.costs import CHANGE_S
from abrp_geo.solve.repair.draft import Draft
from abrp_geo.solve.repair.placing import place
from abrp_geo.solve.repair.salvage import Block, facilities_for
from abrp_geo.solve.repair.turns import out_of_turn_s
from abrp_geo.solve.tsp.stop_order import fastest_route

# The search looks at so many stops and trips at most, and a tenth more for each touched trip.
_WORK = 10_000
# The most stops that are lifted together: near one another, and from the end of the queue.
_MOST_NEIGHBOURS, _MOST_TAIL = 6, 30

# Blocks to place again in this order, each with the trip that it is lifted from.
_Lift = list[tuple[TimedRoute, Block]]


class Search:
    """Improves `draft`. `proven` has the routes whose tour is the fastest, each with its origin."""

    def __init__(self, draft: Draft, budget: Budget, *, in_order: bool, seed: int) -> None:
        self.draft, self._budget, self._in_order = draft, budget, in_order
        self.proven: set[tuple[int, Route]] = set()
        self._scorer, self._problem = draft.scorer, draft.scorer.problem
        self._chance, self._direct = random.Random(seed), DirectTimes(self._problem)

    def run(self, settled: set[Route], *, reroutes_all: bool = False) -> None:
        """Improve the routes that are not `settled`, and then put idle vehicles to work."""
        touched = sum(timed.route not in settled for timed in self.draft.schedule)
        most_work = self._scorer.work + _WORK * (1 + touched / 10)
        # Whole trips move first, since the work may run out.
        self._descend(settled, lambda timed: islice(self._lifts(timed), 1), most_work)
        self._descend(settled, self._lifts, most_work)
        for timed in self.draft.schedule:
            if reroutes_all or timed.route not in settled:
                self._shorten(timed.route)
        while self._use_idle_vehicle():
            pass

    def _descend(
        self, settled: set[Route], lifts: Callable[[TimedRoute], Iterator[_Lift]], most_work: float
    ) -> None:
        """Try the lifts of each touched trip. Those of vehicles with faults come first."""
        touched = [timed.route for timed in self.draft.schedule if timed.route not in settled]
        touched.sort(key=lambda route: not any(self.draft.series[route.vehicle].score.faults))
        queue = deque(touched)
        while queue:
            route, old = queue.popleft(), self.draft
            known = {timed.route: timed for timed in old.schedule}
            for lift in lifts(known[route]) if route in known else ():
                if self._scorer.work > most_work or self._budget.spent:
                    return
                self._scorer.work += len(known)
                new = place(old.without(lift), [b for _, b in lift], in_order=self._in_order)
                if new and self._is_better(new, old):
                    self.draft = new
                    queue.extend(t.route for t in new.schedule if t.route not in known)
                    queue.append(route)
                    break

    def _is_better(self, new: Draft, old: Draft) -> bool:
        """Compare the scores. Request order gives way only to mend a fault."""
        if new.ranking >= old.ranking:
            return False
        may_overtake = not self._in_order or new.score.faults < old.score.faults
        return may_overtake or out_of_turn_s(new) <= out_of_turn_s(old)

    def _lifts(self, timed: TimedRoute) -> Iterator[_Lift]:
        """Yield each part of the trip, and then stops that may share trips in another way."""
        yield from ([(timed, block)] for block in self._parts(timed))
        yield from self._tails(timed) if self._in_order else self._neighbourhoods(timed)

    def _neighbourhoods(self, timed: TimedRoute) -> Iterator[_Lift]:
        """Yield each stop with some of the nearest, and then the nearest of other trips alone."""
        pickups, times = self._problem.pickups, self._problem.vehicles[timed.route.vehicle].times
        stops: _Lift = [(t, (v.load,)) for t in self.draft.schedule for v in t.visits]
        locations = [pickups[block[0].pickup].location for _, block in stops]
        neighbours: dict[int, None] = {}
        for visit in timed.visits:
            drives = times.between([pickups[visit.load.pickup].location], locations)[0]
            nearest = drives.argsort(kind="stable")[:_MOST_NEIGHBOURS].tolist()
            neighbours |= dict.fromkeys([n for n in nearest if stops[n][0] is not timed][:1])
            some = [stops[n] for n in nearest[: self._chance.randint(2, _MOST_NEIGHBOURS)]]
            yield self._chance.sample(some, len(some))
        yield from ([stops[number]] for number in neighbours)

    def _tails(self, timed: TimedRoute) -> Iterator[_Lift]:
        """If the trip leaves last, yield the stops of the last 2, 4, 8... trips in queue order."""
        schedule, callers = self.draft.schedule, self._scorer.callers
        count = 1
        while timed is schedule[-1] and count < len(schedule):
            count *= 2
            tail: _Lift = [(t, (visit.load,)) for t in schedule[-count:] for visit in t.visits]
            if len(tail) > _MOST_TAIL:
                return
            yield sorted(tail, key=lambda stop: callers[stop[1][0].pickup].place)

    def _parts(self, timed: TimedRoute) -> Iterable[Block]:
        """Return all the trip's stops, each half of them, and each load alone."""
        stops = timed.route.loads[timed.riders :]
        order = list(stops)
        if self._in_order:
            order.sort(key=lambda load: self._scorer.callers[load.pickup].place)
        half = order[: len(order) // 2]
        front = tuple(load for load in stops if load in half)
        back = tuple(load for load in stops if load not in half)
        singles = ((load,) for load in timed.route.loads)
        return filter(None, dict.fromkeys([stops, back, front, *singles]))

    def _shorten(self, route: Route) -> None:
        """Give the route its fastest tour, to any facility or to its own, if that scores better."""
        problem, old, vehicle = self._problem, self.draft, route.vehicle
        routes, beds = old.routes(vehicle), old.beds.copy()
        turn = routes.index(route)
        timed = old.series[vehicle].trips[turn].timed
        beds[route.facility] += problem.facilities[route.facility].beds_for(timed.cargo)
        ends = with_beds(problem, timed.cargo, facilities_for(problem, vehicle, route.loads), beds)
        begin = (timed.origin, timed.depart_s - timed.idle_s)
        for facilities in (ends, [route.facility]):
            fastest = fastest_route(problem, vehicle, route.loads, facilities, *begin, self._budget)
            routes[turn] = replace(fastest, tour_proven=False)
            new = old.with_routes(vehicle, routes)
            self.draft = min(self.draft, new, key=lambda draft: draft.ranking)
            own, rival = (draft.series[vehicle].trips[turn].timed for draft in (self.draft, new))
            if fastest.tour_proven and own.arrive_s == rival.arrive_s:
                self.proven.add((own.origin, own.route))
            if fastest.facility == own.route.facility:
                return

    def _use_idle_vehicle(self) -> bool:
        """Send an idle vehicle for someone who gains what a change costs, and tell if one went.

        No promise stands in the way of that. It leaves after the others, so the end of the queue
        is tried first.
        """
        old, callers = self.draft, self._scorer.callers
        missed = missed_chances(self._problem, old.schedule, self._direct)
        for trip, index, sooner_s in sorted(missed, key=lambda one: -callers[one.pickup].place):
            timed = old.schedule[trip]
            if timed.arrive_s - sooner_s < CHANGE_S:
                continue
            stops = timed.route.loads[timed.riders :]
            least, people = self._problem.pickups[index].least, dict(stops)[index]
            blocks = [tuple(s for s in stops if callers[s.pickup].place >= callers[index].place)]
            blocks += [block for block in self._parts(timed) if index in dict(block)]
            blocks += [(Load(index, n),) for n in (people // least // 2 * least, least) if n]
            drafts = (
                place(old.without([(timed, block)]), [block], in_order=False, only_idle=True)
                for block in dict.fromkeys(blocks)
            )
            if better := [
                new for new in drafts if new and _unbound_ranking(new) < _unbound_ranking(old)
            ]:
                turns = out_of_turn_s if self._in_order else lambda draft: 0
                self.draft = min(
                    better, key=lambda new: (new.score.faults, turns(new), _unbound_ranking(new))
                )
                return True
        return False


def _unbound_ranking(draft: Draft) -> tuple[tuple[int, ...], int]:
    """Return a key that sorts drafts as if no promises had been made."""
    return draft.score.faults, draft.score.waiting
