"""Put people where they cost least, leaving everyone else on their trips.

Estimates put the slots in order, and the score decides among the first few.
"""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from abrp_geo.solve.core.beds import BedNeed, can_house, needs_of
from abrp_geo.solve.core.problem import NEVER, Load, Route
from abrp_geo.solve.repair.costs import growth
from abrp_geo.solve.repair.draft import Draft
from abrp_geo.solve.repair.promises import Promise
from abrp_geo.solve.repair.salvage import Block, facilities_for
from abrp_geo.solve.repair.turns import leave_by_s, trips_ahead

# Slots are scored until so many have added no fault, or until so many have been tried.
_ENOUGH_SLOTS, _MOST_SLOTS = 3, 30


class _Slot(NamedTuple):
    """A vehicle's trip to join, or a turn for a new one, and where and when that begins."""

    out_of_turn_s: int
    vehicle: int
    turn: int
    joins: bool
    origin: int
    leave_s: int


def place(
    draft: Draft, blocks: Sequence[Block], *, in_order: bool, only_idle: bool = False
) -> Draft | None:
    """Place the blocks one by one, riders first. Return None if someone finds no seat or no bed.

    A block that fits nowhere whole is placed load by load. With `only_idle`, they get trips of
    their own, on vehicles that would be standing, and only waiting counts.
    """
    problem, loads = draft.scorer.problem, [load for block in blocks for load in block]
    waiting = deque(sorted(blocks, key=lambda b: problem.pickups[b[0].pickup].aboard is None))
    needs, weight = needs_of(problem, loads), problem.cargo(loads).weight
    while waiting:
        block = waiting.popleft()
        # In a queue, the vehicle's time is also taken from those who are still to be placed.
        share, caller = 1 / len(draft.series), draft.scorer.callers[block[0].pickup]
        rate = growth(max(0, share * draft.busy_s - caller.called_s)) if in_order else 0
        following = share * rate * (weight - problem.cargo(block).weight)
        if found := _Placing(draft, block, needs, following).best(in_order, only_idle):
            draft, taken = found
            needs, weight = needs - needs_of(problem, taken), weight - problem.cargo(taken).weight
            if rest := block[0].people - taken[0].people:
                waiting.appendleft((Load(block[0].pickup, rest),))
        elif len(block) > 1:
            last_first = sorted(block, key=lambda load: -draft.scorer.callers[load.pickup].place)
            waiting.extendleft((load,) for load in last_first)
        else:
            return None
    return draft


class _Placing:
    """The ways to carry one block, or of a single load as many as there is room for.

    `needs` are the beds of all who are not yet placed, and `following` is what each second of a
    vehicle's time costs them.
    """

    def __init__(self, draft: Draft, block: Block, needs: Counter[BedNeed], following: float):
        self.draft, self.block, self.needs, self.following = draft, block, needs, following
        self.problem = problem = draft.scorer.problem
        self.pickups = [problem.pickups[load.pickup] for load in block]
        self.kinds = frozenset.intersection(*map(problem.kinds_for, self.pickups))
        self.least = block if len(block) > 1 else (Load(block[0].pickup, self.pickups[0].least),)
        self.ready_s = max(pickup.ready_s for pickup in self.pickups)
        self.are_riders = self.pickups[0].aboard is not None

    def best(self, in_order: bool, only_idle: bool) -> tuple[Draft, Block] | None:
        """Return the best draft with them in it, and who of them that is."""
        slots = list(self._slots(in_order and not self.are_riders, only_idle))
        fairest_s = min((slot.out_of_turn_s for slot in slots), default=0)
        before, options, sound, tried = self.draft, [], 0, 0
        # Slots that are further out of turn are looked at only to avoid a fault.
        for is_fair in (True, False):
            some = [slot for slot in slots if (slot.out_of_turn_s == fairest_s) == is_fair]
            for *_, slot, gap in () if sound else sorted(self._estimated(some)):
                # A trip after all the others delays nobody, so it is the last resort.
                is_last = slot.turn == len(before.series[slot.vehicle].trips)
                if sound >= _ENOUGH_SLOTS or (tried >= _MOST_SLOTS and (sound or not is_last)):
                    continue
                found = list(self._drafts(slot, gap))
                tried += bool(found)
                sound += any(draft.score.faults <= before.score.faults for draft, _ in found)
                for draft, taken in found:
                    busier_s = draft.busy_s - before.busy_s
                    added = draft.cost - before.cost + self.following * busier_s
                    if only_idle:
                        added = draft.score.waiting - before.score.waiting
                    each = added / sum(load.people for load in taken)
                    options.append(((draft.score.faults, slot.out_of_turn_s, each), draft, taken))
        return min(options, key=lambda option: option[0])[1:] if options else None

    def _slots(self, in_order: bool, only_idle: bool) -> Iterator[_Slot]:
        """Yield the slots that have room. Riders get off before their vehicle makes any stop."""
        problem, draft, least = self.problem, self.draft, self.problem.cargo(self.least)
        ahead = {k: trips_ahead(draft, self.block, k) if in_order else [] for k in self.kinds}
        # A red has a time to be in by, which the vehicle that leaves first may not keep.
        has_turn = in_order and self.pickups[0].due_s == NEVER
        latest_s = leave_by_s(draft, self.block, self.kinds) if has_turn else NEVER
        for number, vehicle in enumerate(problem.vehicles):
            if (rivals := ahead.get(problem.kinds[number])) is None:
                continue
            earliest_s = max((timed.depart_s for timed in rivals), default=0)
            own_s = max((t.free_s for t in rivals if t.route.vehicle == number), default=0)
            trips = [trip.timed for trip in draft.series[number].trips]
            unloadings = sum(timed.riders > 0 for timed in trips)
            origin, free_s = vehicle.start, vehicle.ready_s
            for turn, timed in enumerate([*trips, None]):
                may_add = turn >= unloadings and vehicle.holds(least)
                may_join = turn >= unloadings - 1 and not only_idle
                if self.are_riders:
                    may_add, may_join = turn == 0, turn < max(1, unloadings)
                if may_add and not (only_idle and timed and not timed.idle_s):
                    leave_s = max(free_s, self.ready_s)
                    off_s = max(0, earliest_s - leave_s, own_s - free_s, leave_s - latest_s)
                    yield _Slot(off_s, number, turn, False, origin, free_s)
                if timed:
                    if may_join and (timed.riders or vehicle.room(least, timed.cargo)):
                        off_s = max(0, earliest_s - timed.depart_s, timed.depart_s - latest_s)
                        yield _Slot(off_s, number, turn, True, origin, timed.depart_s)
                    origin, free_s = problem.facilities[timed.route.facility].location, timed.free_s

    def _estimated(self, slots: Sequence[_Slot]) -> Iterator[tuple[int, float, _Slot, int]]:
        """Yield each slot with about what it costs, and the best gap between its stops."""
        problem, draft = self.problem, self.draft
        stops = [pickup.location for pickup in self.pickups]
        with_beds = {n for n, free in enumerate(draft.beds) if free} - self.pickups[0].refused_at
        ends = [problem.facilities[number].location for number in with_beds]
        for times in problem.profiles.values():
            paths = {s: self._path(s) for s in slots if problem.vehicles[s.vehicle].times is times}
            if not paths:
                continue
            places = list({*ends, *(location for path in paths.values() for location in path)})
            to = dict(zip(places, times.between(places, stops[:1])[:, 0].tolist(), strict=True))
            back = dict(zip(places, times.between(stops[-1:], places)[0].tolist(), strict=True))
            within_s = problem.cargo(self.block).load_s + sum(map(times.leg, stops, stops[1:]))
            home_s = min((back[end] for end in ends), default=0)
            for slot, path in paths.items():
                later = draft.series[slot.vehicle].trips[slot.turn :]
                detours, leaves, end_s = [to[path[0]] + home_s], [slot.leave_s], slot.leave_s
                if slot.joins:
                    timed = later[0].timed
                    drives = [*(visit.drive_s for visit in timed.visits), timed.last_drive_s]
                    legs = zip(pairwise(path), drives, strict=True)
                    detours = [to[a] + back[b] - drive_s for (a, b), drive_s in legs]
                    detours[-1] = min(detours[-1], to[path[-2]] + home_s - drives[-1])
                    leaves += [visit.depart_s for visit in timed.visits]
                    end_s = timed.arrive_s
                gap = detours.index(min(detours))
                there_s = leaves[gap] + to[path[gap]]
                board_s = max(there_s, self.ready_s)
                added_s = detours[gap] + within_s + board_s - there_s
                cost = added_s * (self.following + draft.expected + sum(t.rate for t in later))
                for index, people in self.block:
                    caller = draft.scorer.callers[index]
                    facility = caller.last.facility if caller.last else -1
                    offer = Promise(slot.vehicle, facility, board_s, end_s + added_s)
                    cost += people * sum(caller.costs(offer)[:2])
                yield slot.out_of_turn_s, cost, slot, gap

    def _path(self, slot: _Slot) -> list[int]:
        """Return the locations that a trip to join passes, or the one at which a new one begins."""
        if not slot.joins:
            return [slot.origin]
        timed = self.draft.series[slot.vehicle].trips[slot.turn].timed
        stops = (self.problem.pickups[visit.load.pickup].location for visit in timed.visits)
        return [slot.origin, *stops, self.problem.facilities[timed.route.facility].location]

    def _drafts(self, slot: _Slot, gap: int) -> Iterator[tuple[Draft, Block]]:
        """Yield the drafts with them in the slot, each with who of them it takes."""
        routes, turn = self.draft.routes(slot.vehicle), slot.turn
        if slot.joins:
            old, riders = routes[turn], self.draft.series[slot.vehicle].trips[turn].timed.riders
            hosts = [(old, 0 if self.are_riders else riders + gap, routes[turn + 1 :])]
            if 0 < riders < len(old.loads) and not self.are_riders:
                # The riders come along, and the trip's other stops follow as a trip of their own.
                later = [replace(old, loads=old.loads[riders:]), *routes[turn + 1 :]]
                hosts.append((replace(old, loads=old.loads[:riders]), riders, later))
        else:
            told = self.draft.scorer.callers[self.block[0].pickup].last
            empty = Route(vehicle=slot.vehicle, loads=(), facility=told.facility if told else -1)
            hosts = [(empty, 0, routes[turn:])]
        for host, position, later in hosts:
            for route, taken in self._routes(host, position):
                yield self.draft.with_routes(slot.vehicle, [*routes[:turn], route, *later]), taken

    def _routes(self, host: Route, position: int) -> Iterator[tuple[Route, Block]]:
        """Yield the host with them on it: to the nearest facility with beds, and to its own."""
        problem, vehicle = self.problem, self.problem.vehicles[host.vehicle]
        aboard, least = problem.cargo(host.loads), problem.cargo(self.least)
        beds, wants_nearest = self.draft.beds.copy(), True
        beds[host.facility] += problem.facilities[host.facility].beds_for(aboard)
        everyone = sum(load.people for load in self.block)
        seats = everyone if self.are_riders else min(everyone, vehicle.room(least, aboard))
        for facility in facilities_for(problem, host.vehicle, _with(host, position, self.least)):
            end = problem.facilities[facility]
            people = min(seats, end.room(beds[facility], least, aboard))
            if not people or not (wants_nearest or facility == host.facility):
                continue
            most = self.block if people == everyone else (Load(self.block[0].pickup, people),)
            for taken in dict.fromkeys([most, self.least]):
                loads, left = _with(host, position, taken), beds.copy()
                left[facility] -= end.beds_for(problem.cargo(loads))
                if can_house(self.needs - needs_of(problem, taken), left):
                    # If the nearest is not yet open, or may have a queue, the next may be sooner.
                    wants_nearest = end.opens_s > vehicle.ready_s or bool(end.intake or end.bays)
                    yield Route(vehicle=host.vehicle, loads=loads, facility=facility), taken
                    break


def _with(host: Route, position: int, new: Block) -> Block:
    """Return the host's loads with the new ones. Those who have a stop there already share it."""
    more = dict(new)
    joined = [Load(index, people + more.pop(index, 0)) for index, people in host.loads]
    return (*joined[:position], *(Load(*pair) for pair in more.items()), *joined[position:])
