"""Request order in general: a beam search over where to cut the queue and where each trip ends."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.problem import NEVER, RED, Load
from abrp_geo.solve.core.split_problem import count_smallest
from abrp_geo.solve.dispatch.drive_estimates import ExactDrives, QuickDrives
from abrp_geo.solve.dispatch.next_vehicle import Turn, next_turn
from abrp_geo.solve.dispatch.queues import Lines, QueueState

log = logging.getLogger(__name__)

_MOST_PARTS_FOR_FULL_SEARCH = 9
_FULL_WIDTH = 3_000
_RUN_LENGTHS_TRIED = 24
_FACILITIES_TRIED = 3
# Where people come in large groups, plans are compared at about this many points of the queue.
_STAGES = 500


class Cut(NamedTuple):
    """A trip by this kind of vehicle stops taking people once `sent` of a line have gone."""

    kind: int
    line: int
    sent: int
    end: int


class Cuts(NamedTuple):
    cuts: list[Cut]
    # By the search's own arithmetic.
    objective: int
    # Known if every cut was tried.
    lower_bound: int | None


class _Trip(NamedTuple):
    """It takes the first `whole` loads of the turn's run, and then `last`."""

    turn: Turn
    whole: int
    last: Load
    people: int
    weight: int
    end: int
    arrive_s: int
    # Beyond the limits for reds.
    over_s: int

    @property
    def loads(self) -> list[Load]:
        return [*self.turn.run[: self.whole], self.last]

    def outcome(self) -> QueueState:
        lines, state, vehicle = self.turn.lines, self.turn.state, self.turn.vehicle
        free_s = self.arrive_s + self.people * lines.problem.unload_s
        return lines.after(state, vehicle, self.loads, self.end, free_s)


class _Node(NamedTuple):
    """A plan up to and including `trip`."""

    over_s: int
    # If the last arrival is minded: when it is likely to be, and when it is so far.
    end_s: float
    last_s: int
    promise: float
    objective: int
    weight_behind: int
    trip: _Trip
    parent: "_Node | None"


def search_cuts(
    lines: Lines, pace_s: float, budget: Budget, *, minds_last: bool = False
) -> Cuts | None:
    """`pace_s` is about how long the fleet takes for each person. None if it finds no plan."""
    return _Beam(lines, pace_s, budget, minds_last).search()


class _Beam:
    def __init__(self, lines: Lines, pace_s: float, budget: Budget, minds_last: bool) -> None:
        self.minds_last = minds_last
        self.lines, self.problem, self.pace_s, self.budget = lines, lines.problem, pace_s, budget
        self.small = count_smallest(self.problem) <= _MOST_PARTS_FOR_FULL_SEARCH
        self.drives = (
            ExactDrives(self.problem, budget)
            if self.small
            else QuickDrives(self.problem, lines.direct.origins)
        )
        pickups = len(self.problem.pickups)
        self.grain = 1 if self.small else max(1, lines.people // max(_STAGES, 4 * pickups))
        stages = sum(
            -(-pickup.people // max(self.grain, pickup.least)) for pickup in self.problem.pickups
        )
        self.width = _FULL_WIDTH if self.small else min(40, max(4, 4_000 // stages))
        self.waiting: dict[int, list[_Node]] = defaultdict(list)
        self.finished: list[_Node] = []

    def search(self) -> Cuts | None:
        lines, complete, stage = self.lines, self.small, 0
        self._branch(None, lines.start, stage)
        while self.waiting:
            if self.budget.spent:
                return None
            stage = min(self.waiting)
            log.debug(
                "Searching for better cuts",
                extra={"done": min(1, stage * self.grain / lines.people)},
            )
            nodes = sorted(self.waiting.pop(stage), key=attrgetter("over_s", "end_s", "promise"))
            complete &= len(nodes) <= self.width
            viable = (
                node
                for node in nodes
                if lines.leaves_beds(node.trip.turn.state, node.trip.loads, node.trip.end)
            )
            for node in islice(viable, self.width):
                self._branch(node, node.trip.outcome(), stage)
        if not self.finished:
            return None
        best = min(self.finished, key=attrgetter("over_s", "last_s", "objective"))
        complete &= self.drives.proven and not self.budget.spent
        bound = min(node.objective for node in self.finished) if complete else None
        return Cuts(self._cuts_to(best), best.objective, bound)

    def _cuts_to(self, node: _Node | None) -> list[Cut]:
        cuts = []
        while node:
            trip, line = node.trip, self.lines.number_of[node.trip.last.pickup]
            kind = self.problem.kinds[trip.turn.vehicle]
            cuts.append(Cut(kind, line, trip.outcome().sent[line], trip.end))
            node = node.parent
        return cuts[::-1]

    def _branch(self, parent: _Node | None, state: QueueState, stage: int) -> None:
        problem, turn = self.problem, next_turn(self.lines, state)
        sent = sum(state.sent)
        over_s, last_s, objective = (
            (parent.over_s, parent.last_s, parent.objective) if parent else (0, 0, 0)
        )
        behind = (
            parent.weight_behind if parent else sum(p.people * p.weight for p in problem.pickups)
        )
        others = sorted(state.free_s)
        others.remove(state.free_s[turn.vehicle])
        others_s = sum(others)
        for trip in self._trips(turn, sent):
            free_s = trip.arrive_s + trip.people * problem.unload_s
            left, weight_left = self.lines.people - sent - trip.people, behind - trip.weight
            # Those still waiting are delayed by about the mean time at which vehicles come free.
            if left > len(others):
                delay_s = (others_s + free_s) / (len(others) + 1)
            else:
                delay_s = sum(sorted([free_s, *others[:left]])[:left]) / max(1, left)
            cost = objective + trip.arrive_s * trip.weight
            promise = cost + weight_left * (delay_s + left * self.pace_s / 2)
            latest_s = max(last_s, trip.arrive_s) * self.minds_last
            end_s = max(latest_s, delay_s + left * self.pace_s) * self.minds_last
            node = _Node(
                over_s + trip.over_s, end_s, latest_s, promise, cost, weight_left, trip, parent
            )
            later = max(stage + 1, (sent + trip.people) // self.grain)
            (self.waiting[later] if left else self.finished).append(node)

    def _trips(self, turn: Turn, sent: int) -> Iterator[_Trip]:
        problem, lines, beds = self.problem, self.lines, turn.state.beds
        stops = tuple(i for i, _ in turn.run if problem.pickups[i].aboard is None)
        aboard, ends = len(turn.run) - len(stops), problem.reach[problem.kinds[turn.vehicle]]
        stride = -(-len(turn.run) // _RUN_LENGTHS_TRIED)
        # The totals of the whole loads so far. `loaded_s` is their arrival, less the driving.
        people, weight, loaded_s = 0, 0, turn.state.free_s[turn.vehicle]
        due_s = with_reds_s = NEVER
        for whole, (index, most) in enumerate(turn.run):
            pickup, size = problem.pickups[index], max(0, whole + 1 - aboard)
            ends, due_s = ends & lines.all[lines.number_of[index]].ends, min(due_s, pickup.due_s)
            load_s, is_red = pickup.load_s if size else 0, pickup.rank == RED
            counts: tuple[int, ...] = ()
            if whole + 1 == len(turn.run) or (whole + 1 >= aboard and (index + 1) % stride == 0):
                may_split = size and pickup.least < most
                counts = (*self._parts(sent + people, most), most) if may_split else (most,)
            drives = self.drives.of(turn, stops, size) if counts or is_red else []
            for count in counts:
                last, own = Load(index, count), (people + count, weight + count * pickup.weight)
                usable = (d for d in drives if d[1] in ends and beds[d[1]] >= people + count)
                for drive_s, end in islice(usable, None if self.small else _FACILITIES_TRIED):
                    arrive_s = loaded_s + count * load_s + drive_s
                    over_s = max(0, arrive_s - due_s)
                    over_s += 0 if is_red else max(0, arrive_s - with_reds_s - problem.red_detour_s)
                    yield _Trip(turn, whole, last, *own, end, arrive_s, over_s)
            people, weight = people + most, weight + most * pickup.weight
            loaded_s += most * load_s
            if is_red:
                with_reds_s = loaded_s + next(drive_s for drive_s, end in drives if end in ends)

    def _parts(self, ahead: int, most: int) -> range:
        """Where to try cutting a group: at points that other plans are cut at too."""
        step = self.grain * -(-most // (self.grain * _RUN_LENGTHS_TRIED))
        return range(step - ahead % step, most, step)
