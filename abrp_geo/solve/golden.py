"""The `gr` method, and the baseline that fills every vehicle."""

import logging
from collections.abc import Iterator

from abrp_geo.errors import AbrpError
from abrp_geo.solve.beds import BedCheck
from abrp_geo.solve.budget import Budget
from abrp_geo.solve.dispatch import Dispatch
from abrp_geo.solve.problem import Problem, Result
from abrp_geo.theory.allocation import golden_share

log = logging.getLogger(__name__)


def solve_golden(problem: Problem, budget: Budget, *, fill: bool = False) -> Result:
    """Send off runs of the queue, sized by the golden-ratio rule or, with `fill`, by the seats."""
    state, beds, rounds = Dispatch.begin(problem), BedCheck(problem), _Rounds(problem)
    routes = []
    while state.cut < len(problem.pickups):
        log.debug("Routing trips", extra={"done": state.cut / len(problem.pickups)})
        leader = next(state.able_carriers(problem))
        quota = rounds.remaining if fill else rounds.quota(state, leader)
        carrier, cut, ends = _next_run(problem, state, beds, quota)
        rounds.record(carrier, sum(beds.people[state.cut : cut]))
        route, state = state.send(problem, carrier, cut, ends, budget)
        routes.append(route)
    return Result(routes=tuple(routes))


class _Rounds:
    """The golden-ratio rule for a fleet.

    A round is one trip for each vehicle on duty. Those who remain are shared out in proportion to
    capacity, and each vehicle takes 86.7% of its share. With one vehicle this is the paper's
    Algorithm 1.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.remaining = sum(pickup.people for pickup in problem.pickups)
        self._people = 0
        self._waiting: list[int] = []

    def quota(self, state: Dispatch, carrier: int) -> int:
        if not self._waiting or self._people <= 0:
            self._waiting = self._on_duty(state, carrier)
            floors = [self.problem.carriers[other].space for other in self._waiting]
            self._people = golden_share(self.remaining, floors)
        others = list(self._waiting)
        others.remove(self._place_in_round(carrier))
        own = self.problem.carriers[carrier].space
        floor = own + sum(self.problem.carriers[other].space for other in others)
        return -(-self._people * own // floor)

    def record(self, carrier: int, people: int) -> None:
        self.remaining -= people
        self._people -= people
        if self._waiting:
            self._waiting.remove(self._place_in_round(carrier))

    def _place_in_round(self, carrier: int) -> int:
        """A vehicle that is back before the round is over takes the turn of the last one."""
        return carrier if carrier in self._waiting else self._waiting[-1]

    def _on_duty(self, state: Dispatch, leader: int) -> list[int]:
        """Leave out vehicles that will not be ready before the leader could fetch one request."""
        problem = self.problem
        head = problem.pickups[state.cut]
        outward = problem.carriers[leader].times.leg(state.places[leader], head.place)
        horizon = state.departure(leader) + 2 * outward
        return [
            index
            for index, carrier in enumerate(problem.carriers)
            if carrier.ready_s <= horizon
            and any(map(carrier.can_carry, problem.pickups[state.cut :]))
        ]


def _next_run(
    problem: Problem, state: Dispatch, beds: BedCheck, quota: int
) -> tuple[int, int, list[int]]:
    """The run nearest to the quota that leaves a bed for everyone behind it."""
    for carrier in state.able_carriers(problem):
        for cut in _cuts_down_from_quota(problem, state, carrier, quota):
            people = sum(beds.people[state.cut : cut])
            ends = [
                end
                for end in state.with_room(problem, carrier, people)
                if beds.fits(cut, state.after(problem, carrier, cut, end, people, 0).beds)
            ]
            if ends:
                return carrier, cut, ends
    raise AbrpError(
        "The groups could not be fitted into the beds that are left. "
        "Add a few beds, or split the largest groups over several rows."
    )


def _cuts_down_from_quota(
    problem: Problem, state: Dispatch, carrier: int, quota: int
) -> Iterator[int]:
    cut, people = state.cut + 1, problem.pickups[state.cut].people
    for pickup in problem.pickups[cut : state.furthest_cut(problem, carrier)]:
        # A group boards if at least half of it is within the quota.
        if 2 * people + pickup.people > 2 * quota:
            break
        cut, people = cut + 1, people + pickup.people
    return iter(range(cut, state.cut, -1))
