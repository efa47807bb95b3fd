"""A beam search for `ordered`: where to cut the queue into trips, and where each trip ends.

A node is a partial plan. It is extended by the next departure, once for each number of people and
each facility that is tried. Nodes that have sent about as many people form a stage. Only the best
few of each stage are extended, judged by their cost so far plus an estimate for those still
waiting. A very small problem gets exact tours and a beam so wide that it usually holds every plan,
which gives a lower bound.
"""

import logging
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from operator import attrgetter
from typing import NamedTuple, TypeAlias

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cargo import EMPTY, RED, Cargo
from abrp_geo.solve.core.problem import NEVER, Aim, Load
from abrp_geo.solve.core.schedule import unload
from abrp_geo.solve.core.split_problem import count_smallest
from abrp_geo.solve.dispatch.departure import Departure
from abrp_geo.solve.dispatch.drive_estimates import Drives, ExactDrives, QuickDrives
from abrp_geo.solve.dispatch.loss_estimates import LossEstimates
from abrp_geo.solve.dispatch.next_vehicle import next_departure
from abrp_geo.solve.dispatch.queues import Queue, QueueState

log = logging.getLogger(__name__)

_MOST_PARTS_FOR_FULL_SEARCH = 9
_FULL_WIDTH = 3_000
_PREFIXES_TRIED = 24
_FACILITIES_TRIED = 3
# Where people come in large groups, plans are compared at about this many points of the queue.
_STAGES = 500


class Cut(NamedTuple):
    """A point at which this kind of vehicle stops loading: when `sent` of a subqueue have gone."""

    kind: int
    subqueue: int
    sent: int
    facility: int


class CutPlan(NamedTuple):
    """The best cuts that the search found, in order of departure."""

    cuts: list[Cut]
    # By the search's own arithmetic.
    objective: int
    # Known if every cut was tried.
    lower_bound: int | None


class _Trip(NamedTuple):
    """A possible trip, which takes the first `whole` candidates, and `taken` of the next."""

    departure: Departure
    whole: int
    taken: int
    facility: int
    free_s: int

    @property
    def loads(self) -> list[Load]:
        *loads, last = self.departure.candidates[: self.whole + 1]
        return [*loads, Load(last.pickup, self.taken)]

    def leaves_beds(self) -> bool:
        """Tell whether everyone else can still be housed after this trip."""
        queue, state = self.departure.queue, self.departure.state
        return not queue.beds_matter or queue.leaves_beds(state, self.loads, self.facility)

    def outcome(self) -> QueueState:
        """Return the state of the queue after this trip."""
        queue, state, vehicle = self.departure.queue, self.departure.state, self.departure.vehicle
        return queue.after(state, vehicle, self.loads, self.facility, self.free_s)


# The fields of a `_Trip`. Most trips are never extended, and a plain tuple is much quicker to make.
_Choice: TypeAlias = tuple[Departure, int, int, int, int]


class _Node(NamedTuple):
    """A plan up to and including `trip`. Its terms are those of `Score`, in the same order."""

    over_s: int
    overtime: int
    # If the aim is the last arrival or the loss: what it is likely to be, and what it is so far.
    expected_aim: float
    aim: int
    # The objective so far, plus an estimate for those who are still waiting.
    estimate: float
    objective: int
    # The weight of those who are still waiting.
    weight_behind: int
    choice: _Choice
    parent: "_Node | None"

    @property
    def trip(self) -> _Trip:
        return _Trip(*self.choice)


def search_cuts(queue: Queue, pace_s: float, budget: Budget, aim: Aim = "mean") -> CutPlan | None:
    """Search for the best cuts. Return None if time runs out, or no plan is found.

    `pace_s` is about how long the fleet takes for each person.
    """
    return _Beam(queue, pace_s, budget, aim).search()


class _Beam:
    """One run of the search. It extends `width` nodes of each stage of `grain` people."""

    def __init__(self, queue: Queue, pace_s: float, budget: Budget, aim: Aim) -> None:
        self.aim = aim
        self.queue, self.problem, self.pace_s, self.budget = queue, queue.problem, pace_s, budget
        self.small = count_smallest(self.problem) <= _MOST_PARTS_FOR_FULL_SEARCH
        self.drives = (
            ExactDrives(self.problem, budget)
            if self.small
            else QuickDrives(self.problem, queue.direct.origins)
        )
        pickups = len(self.problem.pickups)
        self.grain = 1 if self.small else max(1, queue.people // max(_STAGES, 4 * pickups))
        stages = sum(
            -(-pickup.people // max(self.grain, pickup.least)) for pickup in self.problem.pickups
        )
        self.width = _FULL_WIDTH if self.small else min(40, max(4, 4_000 // stages))
        self.nodes_by_stage: dict[int, list[_Node]] = defaultdict(list)
        self.finished: list[_Node] = []

    def search(self) -> CutPlan | None:
        """Extend the stages in order, and return the cuts of the best finished plan."""
        queue, complete, stage = self.queue, self.small, 0
        self._branch(None, queue.start, stage)
        while self.nodes_by_stage:
            if self.budget.spent:
                return None
            stage = min(self.nodes_by_stage)
            log.debug(
                "Searching for better cuts",
                extra={"done": min(1, stage * self.grain / queue.people)},
            )
            nodes = sorted(
                self.nodes_by_stage.pop(stage),
                key=attrgetter("over_s", "overtime", "expected_aim", "estimate"),
            )
            if len(nodes) > self.width:
                complete = False
            viable = (node for node in nodes if node.trip.leaves_beds())
            for node in islice(viable, self.width):
                self._branch(node, node.trip.outcome(), stage)
        if not self.finished:
            return None
        best = min(self.finished, key=attrgetter("over_s", "overtime", "aim", "objective"))
        if not self.drives.proven or self.budget.spent:
            complete = False
        bound = min(node.objective for node in self.finished) if complete else None
        return CutPlan(self._cuts_to(best), best.objective, bound)

    def _cuts_to(self, node: _Node | None) -> list[Cut]:
        """Return the cuts of the node's plan, from its first trip on."""
        cuts = []
        while node:
            trip, subqueue = node.trip, self.queue.subqueue_of[node.trip.loads[-1].pickup]
            kind = self.problem.kinds[trip.departure.vehicle]
            cuts.append(Cut(kind, subqueue, trip.outcome().sent[subqueue], trip.facility))
            node = node.parent
        return cuts[::-1]

    def _branch(self, parent: _Node | None, state: QueueState, stage: int) -> None:
        """Add a node for each trip that the next departure could make."""
        problem, departure = self.problem, next_departure(self.queue, state)
        sent = sum(state.sent)
        if parent:
            over_s, overtime, _, so_far, _, objective, behind, *_ = parent
        else:
            over_s = overtime = so_far = objective = 0
            behind = sum(pickup.cargo(pickup.people).weight for pickup in problem.pickups)
        others = sorted(state.free_s)
        others.remove(state.free_s[departure.vehicle])
        others_s = sum(others)
        losses = LossEstimates(departure, self.pace_s) if self.aim == "loss" else None
        for choice, cargo, (arrive_s, free_s, overtime_s), beyond_s in self._trips(departure, sent):
            people, weight = cargo.people, cargo.weight
            left, weight_left = self.queue.people - sent - people, behind - weight
            # Those still waiting are delayed by about the mean time at which vehicles come free.
            if left > len(others):
                delay_s = (others_s + free_s) / (len(others) + 1)
            else:
                delay_s = sum(sorted([free_s, *others[:left]])[:left]) / max(1, left)
            cost = objective + arrive_s * weight
            estimate = cost + weight_left * (delay_s + left * self.pace_s / 2)
            aim, expected = 0, 0.0
            if self.aim == "last":
                aim = max(so_far, arrive_s)
                expected = max(aim, delay_s + left * self.pace_s)
            elif losses:
                own, of_the_rest = losses.after(*choice[1:3], arrive_s, delay_s)
                aim, expected = so_far + own, so_far + own + of_the_rest
            overrun = overtime + weight if overtime_s else overtime
            terms = (over_s + beyond_s, overrun, expected, aim, estimate, cost, weight_left)
            node = tuple.__new__(_Node, (*terms, choice, parent))
            if left:
                reached = (sent + people) // self.grain
                self.nodes_by_stage[reached if reached > stage else stage + 1].append(node)
            else:
                self.finished.append(node)

    def _trips(
        self, departure: Departure, sent: int
    ) -> Iterator[tuple[_Choice, Cargo, tuple[int, int, int], int]]:
        """Yield the trips to try: some prefixes of the candidates, each to a few facilities.

        With each come its cargo, its unloading, and the seconds beyond the limits for reds.
        """
        problem, queue, beds = self.problem, self.queue, departure.state.beds
        stops = tuple(i for i, _ in departure.candidates if problem.pickups[i].aboard is None)
        aboard = len(departure.candidates) - len(stops)
        vehicle = departure.vehicle
        facilities = problem.reach[problem.kinds[vehicle]]
        stride = -(-len(departure.candidates) // _PREFIXES_TRIED)
        # The totals of the whole loads so far. `loaded_s` is their arrival, less the driving.
        cargo, loaded_s = EMPTY, departure.state.free_s[vehicle]
        due_s = with_reds_s = NEVER
        for whole, (index, most) in enumerate(departure.candidates):
            pickup, size = problem.pickups[index], max(0, whole + 1 - aboard)
            facilities &= queue.subqueues[queue.subqueue_of[index]].facilities
            due_s = min(due_s, pickup.due_s)
            is_red, before, before_s = pickup.rank == RED, cargo, loaded_s
            counts: tuple[int, ...] = ()
            is_fullest = whole + 1 == len(departure.candidates)
            if is_fullest or (whole + 1 >= aboard and (index + 1) % stride == 0):
                counts = (most,)
                if size and pickup.least < most:
                    counts = (*self._parts(sent + cargo.people, most, pickup.least), most)
            drives = self.drives.of(departure, stops, size) if counts or is_red else []
            # The last count is the whole load, which the next prefix adds to.
            for count in counts or (most,):
                cargo = before.plus(pickup.each, count)
                loaded_s = before_s + cargo.load_s - before.load_s if size else before_s
                ends = self._ends(drives, loaded_s, cargo, facilities, beds) if counts else []
                for there_s, facility in ends:
                    unloading = unload(problem, vehicle, facility, cargo.people, there_s)
                    over_s = unloading[0] - due_s if unloading[0] > due_s else 0
                    if with_reds_s < NEVER and not is_red:
                        over_s += max(0, there_s - with_reds_s - problem.red_detour_s)
                    yield (
                        (departure, whole, count, facility, unloading[1]),
                        cargo,
                        unloading,
                        over_s,
                    )
            if is_red:
                with_reds_s = loaded_s + next(drive_s for drive_s, f in drives if f in facilities)

    def _ends(
        self,
        drives: Drives,
        loaded_s: int,
        cargo: Cargo,
        facilities: frozenset[int],
        beds: tuple[int, ...],
    ) -> list[tuple[int, int]]:
        """Return the soonest few facilities that can take a trip: when it is there, and which."""
        ends, found = self.problem.facilities, []
        if self.problem.last_opening_s > loaded_s:
            drives = sorted(drives, key=lambda one: max(loaded_s + one[0], ends[one[1]].opens_s))
        for drive_s, f in drives:
            if f in facilities and (cargo.people <= beds[f] or ends[f].beds_for(cargo) <= beds[f]):
                found.append((loaded_s + drive_s, f))
                if len(found) == _FACILITIES_TRIED and not self.small:
                    break
        return found

    def _parts(self, ahead: int, most: int, least: int) -> list[int]:
        """Return the numbers of people to try taking from a pickup of `most`, in groups of `least`.

        They bring the total sent to round numbers, so that different plans meet in one stage.
        """
        step = self.grain * -(-most // (self.grain * _PREFIXES_TRIED))
        counts = range(step - ahead % step, most, step)
        return sorted({count - count % least for count in counts} - {0})
