"""Under `regroup`: move people to free seats, and trips to later turns, for a real gain."""

from collections.abc import Container, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cargo import EMPTY
from abrp_geo.solve.core.problem import UNREACHABLE, Load, Route
from abrp_geo.solve.repair.draft import Change, Draft
from abrp_geo.solve.repair.placing import with_load
from abrp_geo.solve.repair.promises import ANOTHER_TIME
from abrp_geo.solve.repair.salvage import facilities_for, without

_MOVES_CHECKED, _MOVES_PER_TRIP = 30, 4


class _Stop(NamedTuple):
    vehicle: int
    turn: int
    load: Load
    # What the plan would gain if they were simply gone.
    saving: int


class _Move(NamedTuple):
    estimate: float
    stop: _Stop
    vehicle: int
    turn: int
    position: int

    @property
    def stays(self) -> bool:
        """Whether they keep their vehicle."""
        return self.vehicle == self.stop.vehicle


def relocate(draft: Draft, most_people: int, budget: Budget) -> None:
    """Make the best move again and again. The travel times must all be known.

    At most `most_people` change vehicle, and as many again their trip on the same vehicle.
    """
    left = {False: most_people, True: most_people}
    while not budget.spent:
        moves = (m for m in sorted(_estimated(draft)) if m.stop.load.people <= left[m.stays])
        changes = ((change, move) for move in moves if (change := _change(draft, move)))
        ranked = [
            (
                draft.score(change, move.stop.load.people * (ANOTHER_TIME if move.stays else 1)),
                change,
                move,
            )
            for change, move in islice(changes, _MOVES_CHECKED)
        ]
        now = draft.score()
        gains = [
            one
            for one in ranked
            if one[0].objective < now.objective and one[0].faults <= now.faults
        ]
        if not gains:
            return
        _, change, move = min(gains, key=lambda one: one[0])
        draft.apply(change)
        left[move.stays] -= move.stop.load.people


def postpone(draft: Draft, settled: Container[tuple[int, Route]]) -> None:
    """A trip that has lost people may be better driven later, after fuller ones."""
    for vehicle, own in draft.timed.items():
        for turn in reversed(range(len(own) - 1)):
            route, series = own[turn].route, draft.series[vehicle]
            if (own[turn].origin, route) in settled or draft.problem.unloads_riders(route):
                continue
            changes = (
                draft.spliced(vehicle, turn, later + 1, *series[turn + 1 : later + 1], route)
                for later in range(turn + 1, len(series))
            )
            best, now = min(changes, key=draft.score), draft.score()
            if draft.score(best, own[turn].people * ANOTHER_TIME) < now:
                draft.apply(best)


def _stops(draft: Draft) -> Iterator[_Stop]:
    problem = draft.problem
    for vehicle, own in draft.timed.items():
        behind, times = 0, problem.vehicles[vehicle].times
        for turn, timed in reversed(list(enumerate(own))):
            behind += timed.weight
            stops = [problem.pickups[visit.load.pickup].location for visit in timed.visits]
            locations = [timed.origin, *stops, problem.facilities[timed.route.facility].location]
            drives = [*(visit.drive_s for visit in timed.visits), timed.last_drive_s]
            for k, visit in enumerate(timed.visits):
                weight = problem.cargo([visit.load]).weight
                saved_s = drives[k] + drives[k + 1] + visit.depart_s - visit.arrive_s
                if len(timed.route.loads) > 1:
                    saved_s -= times.leg(locations[k], locations[k + 2])
                saving = weight * timed.arrive_s + saved_s * (behind - weight)
                yield _Stop(vehicle, turn, visit.load, saving)


def _estimated(draft: Draft) -> Iterator[_Move]:
    """The most promising moves into each trip that has free capacity, and into a new last trip."""
    problem, stops = draft.problem, list(_stops(draft))
    if not stops:
        return
    pickups = [problem.pickups[stop.load.pickup] for stop in stops]
    people, savings = np.array([(stop.load.people, stop.saving) for stop in stops]).T
    locations, calls = np.array([(p.location, p.ready_s) for p in pickups]).T
    cargoes = [problem.cargo([stop.load]) for stop in stops]
    weights, loading = np.array([(cargo.weight, cargo.load_s) for cargo in cargoes]).T
    distinct = {cargo: number for number, cargo in enumerate(dict.fromkeys(cargoes))}
    numbers = [distinct[cargo] for cargo in cargoes]
    facilities = [facility.location for facility in problem.facilities]
    owners = np.array([s[:2] for s in stops])
    for index, own in draft.timed.items():
        vehicle, behind = problem.vehicles[index], 0
        prices = people * draft.price * np.where(owners[:, 0] == index, ANOTHER_TIME, 1)
        for turn in range(len(own), draft.first_open(index) - 1, -1):
            aboard = own[turn].cargo if turn < len(own) else EMPTY
            behind += aboard.weight
            fits = np.array([vehicle.room(cargo, aboard) > 0 for cargo in distinct])
            if not fits.any():
                continue
            if turn < len(own):
                timed, arrive_s = own[turn], own[turn].arrive_s
                visits = [problem.pickups[visit.load.pickup].location for visit in timed.visits]
                drives = [*(visit.drive_s for visit in timed.visits), timed.last_drive_s]
                detours = vehicle.times.between([timed.origin, *visits], locations).T - drives
                detours += vehicle.times.between(
                    locations, [*visits, facilities[timed.route.facility]]
                )
            else:
                origin = facilities[own[-1].route.facility] if own else vehicle.start
                arrive_s = draft.free_s(index)
                detours = vehicle.times.between([origin], locations).T
                detours += vehicle.times.between(locations, facilities).min(axis=1, keepdims=True)
            delays = np.minimum(detours.min(axis=1) + loading, UNREACHABLE).astype(float)
            net = delays * behind + weights * (arrive_s + delays) + prices - savings
            net[~fits[numbers] | (calls > arrive_s) | (owners == (index, turn)).all(axis=1)] = 0
            for row in np.argsort(net, kind="stable")[:_MOVES_PER_TRIP].tolist():
                if net[row] < 0:
                    yield _Move(net[row], stops[row], index, turn, int(detours[row].argmin()))


def _change(draft: Draft, move: _Move) -> Change | None:
    """None if the vehicle or the beds do not allow it."""
    problem, stop, vehicle, turn = draft.problem, move.stop, move.vehicle, move.turn
    source, beds = draft.series[stop.vehicle][stop.turn], draft.beds.copy()
    beds[source.facility] += problem.facilities[source.facility].beds_for(
        problem.cargo([stop.load])
    )
    facilities = facilities_for(problem, vehicle, [stop.load], beds)
    if turn < len(draft.series[vehicle]):
        timed = draft.timed[vehicle][turn]
        position = timed.riders + move.position
        loads = with_load(timed.route.loads, position, stop.load)
        facilities = [facility for facility in facilities if facility == timed.route.facility]
    else:
        loads = (stop.load,)
    if not facilities:
        return None
    route = Route(vehicle=vehicle, loads=loads, facility=facilities[0])
    if not problem.can_drive(vehicle, route):
        return None
    change = {
        stop.vehicle: draft.series[stop.vehicle],
        **draft.spliced(vehicle, turn, turn + 1, route),
    }
    own = list(change[stop.vehicle])
    own[stop.turn : stop.turn + 1] = without(source, stop.load)
    return {**change, stop.vehicle: own}
