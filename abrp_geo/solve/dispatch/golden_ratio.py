"""The `gr` method, and the baseline that fills every vehicle."""

from dataclasses import dataclass

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.problem import Load, Problem, Result, head_count
from abrp_geo.solve.dispatch.dispatcher import Choice, Dispatcher
from abrp_geo.solve.dispatch.next_vehicle import LEAST_PART, Turn, direct_arrivals
from abrp_geo.solve.dispatch.queues import Lines
from abrp_geo.theory.allocation import golden_share


def solve_golden(problem: Problem, budget: Budget) -> Result:
    return Result(routes=Dispatcher(Lines(problem), budget).keeping_all_busy(GoldenSizer))


def solve_filling(problem: Problem, budget: Budget) -> Result:
    return Result(routes=Dispatcher(Lines(problem), budget).send_all(lambda turn: Choice(turn.run)))


@dataclass
class _Round:
    # How many of the class had called when it began, how many wait, and how many it is yet to take.
    called: int
    waiting: int
    people: int
    # The floor space of each vehicle that has yet to take its turn.
    turns: list[int]


class GoldenSizer:
    """The golden-ratio rule for a fleet, class by class.

    A round is one trip for each vehicle on duty. It takes 86.7% of those of the class who are
    waiting, in equal shares as far as the seats allow. With one vehicle this is the paper's
    Algorithm 1.
    """

    def __init__(self) -> None:
        self._rounds: dict[int, _Round] = {}
        self._last_rank: dict[int, int] = {}

    def __call__(self, turn: Turn) -> Choice:
        pickups = turn.lines.problem.pickups
        aboard = [load for load in turn.run if pickups[load.pickup].aboard is not None]
        waiting = turn.run[len(aboard) :]
        if not waiting:
            return Choice(aboard)
        rank = pickups[waiting[0].pickup].rank
        if any(pickups[load.pickup].rank < rank for load in aboard):
            return Choice(aboard)

        this_round = self._round(turn, waiting[0].pickup)
        seat = pickups[waiting[0].pickup].demand
        seats = [floor // seat for floor in this_round.turns]
        quota, fair = (_equal_share(n, seats) for n in (this_round.people, this_round.waiting))
        of_class = [load for load in waiting if pickups[load.pickup].rank == rank]
        loads = _boarding(turn, of_class, quota, fair - quota)
        this_round.waiting -= head_count(loads)
        this_round.people -= head_count(loads)
        this_round.turns.remove(turn.lines.problem.vehicles[turn.vehicle].capacity)
        self._last_rank[turn.vehicle] = rank
        return Choice([*aboard, *loads])

    def _round(self, turn: Turn, head: int) -> _Round:
        """A vehicle that is back before the round is over takes the turn of one of its size."""
        problem, rank = turn.lines.problem, turn.lines.problem.pickups[head].rank
        counts = [
            (line, sent, max(sent, line.called(turn.moment_s)))
            for line, sent in zip(turn.lines.all, turn.state.sent, strict=True)
            if line.rank == rank and not line.is_aboard
        ]
        called, known = sum(count for *_, count in counts), self._rounds.get(rank)
        own_floor = problem.vehicles[turn.vehicle].capacity
        if known and known.called == called and known.people > 0 and own_floor in known.turns:
            return known
        useful = {kind for line, sent, count in counts if sent < count for kind in line.kinds}
        on_duty = self._on_duty(turn, head, useful)
        waiting = sum(count - sent for _, sent, count in counts)
        floors = [problem.vehicles[vehicle].capacity for vehicle in on_duty]
        self._rounds[rank] = _Round(called, waiting, golden_share(waiting, len(floors)), floors)
        return self._rounds[rank]

    def _on_duty(self, turn: Turn, head: int, useful: set[int]) -> list[int]:
        """Those at work on this class, and any that could fetch the head before a second trip."""
        problem, state = turn.lines.problem, turn.state
        rank, head_line = problem.pickups[head].rank, turn.lines.all[turn.lines.number_of[head]]
        able = [vehicle for vehicle, kind in enumerate(problem.kinds) if kind in useful]
        doubtful = [c for c in able if c != turn.vehicle and self._last_rank.get(c) != rank]
        if not doubtful:
            return able
        rivals = [c for c in doubtful if problem.kinds[c] in head_line.kinds]
        arrivals = direct_arrivals(turn.lines, state, [turn.vehicle, *rivals], head)
        back_s = arrivals[turn.vehicle]
        trip_s = back_s - turn.moment_s
        late = {c for c in doubtful if arrivals.get(c, state.free_s[c] + trip_s) > back_s + trip_s}
        return [vehicle for vehicle in able if vehicle not in late]


def _equal_share(people: int, seats: list[int]) -> int:
    """How many each vehicle takes, when those that are too small for that many leave full."""
    for smaller, own in enumerate(sorted(seats)):
        share = -(-people // (len(seats) - smaller))
        if share <= own:
            break
        people -= own
    return share


def _boarding(turn: Turn, run: list[Load], quota: int, extra: int) -> list[Load]:
    """The first always boards, and a further group if half of it is within the quota.

    With `extra` more on each trip, the round would take everyone.
    """
    loads: list[Load] = []
    for load in run:
        pickup = turn.lines.problem.pickups[load.pickup]
        enough = load.people / 2 if pickup.bond else min(load.people / 2, LEAST_PART)
        if loads and quota < enough:
            break
        count = load.people
        if count > quota and not pickup.bond and (not loads or count > LEAST_PART):
            count = min(count, max(quota, _worth_taking(turn, load, quota + extra)))
        loads.append(Load(load.pickup, count))
        if count < load.people:
            break
        quota -= count
    return loads


def _worth_taking(turn: Turn, load: Load, share: int) -> int:
    """The quota is there to keep tours short. At one stop only the time to board speaks for it.

    The nth to board arrives n load times later, and delays n − 1 others by one. That is worth it
    while the next vehicle would be later still. Up to `share`, the next with a seat to spare is
    one that has to come back.
    """
    lines, problem = turn.lines, turn.lines.problem
    kinds = lines.all[lines.number_of[load.pickup]].kinds
    able = [vehicle for vehicle, kind in enumerate(problem.kinds) if kind in kinds]
    if len(able) == 1:
        return load.people
    arrivals = direct_arrivals(lines, turn.state, able, load.pickup)
    own_s, load_s = arrivals.pop(turn.vehicle), problem.pickups[load.pickup].load_s

    def most(lead_s: int) -> int:
        return 1 + lead_s // (2 * load_s) if load_s else load.people * (lead_s >= 0)

    back_s = own_s - turn.moment_s + share * load_s
    return max(most(min(arrivals.values()) - own_s), min(share, most(back_s)))
