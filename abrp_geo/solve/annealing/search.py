"""Set the annealing up from a problem, cool it on a schedule, and read the routes back."""

import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from abrp_geo.solve.annealing import state as columns
from abrp_geo.solve.annealing.kernel import anneal
from abrp_geo.solve.annealing.ruin import MOST_REMOVED
from abrp_geo.solve.annealing.state import END, SIZE, VEHICLE, Instance, State
from abrp_geo.solve.beds import bed_counts
from abrp_geo.solve.budget import Budget
from abrp_geo.solve.problem import NEVER, UNREACHABLE, Problem, Route

log = logging.getLogger(__name__)

_STAGES = 400
# For each pair of pickups.
_STEPS_TO_SETTLE = 25
_NEIGHBOURS = 100


class _Style(NamedTuple):
    """How a chain cools, and how it prices lateness."""

    # The first and last temperature, as shares of the cost of one typical hop.
    hot: float
    cold: float
    # How far the temperature follows the weight that waits on the changed trip.
    tilt: float
    # Lateness gets cheaper while more than this share of the steps leave nobody late.
    punctual: float = 0.3
    cheaper: float = 0.85
    dearer: float = 1.2


# The first does best on a few trips and the second on many. The third climbs over deadlines.
_EVEN, _TILTED = _Style(0.5, 0.005, 0.0), _Style(1.5, 0.03, 0.6)
_DARING = _Style(3.0, 0.01, 0.6, punctual=0.0, cheaper=0.3, dearer=1.05)


def search(
    problem: Problem, start: Sequence[Route], due_s: Sequence[int], seed: int, budget: Budget
) -> list[Route]:
    """Improve on `start`, in which nobody is later than `due_s`, and keep that so."""
    data = _instance(problem, due_s)
    # Two chains, however many cores there are, so that every machine finds the same plan.
    styles = (_TILTED, _DARING if min(due_s) < NEVER else _EVEN)
    seeds = np.random.default_rng(seed).integers(2**62, size=len(styles)).tolist()
    chains = [_Chain(problem, data, start, *pair) for pair in zip(seeds, styles, strict=True)]
    with budget.paused():
        log.info("Loading the search; its first use compiles it, in about 20 s")
        chains[0].run(0, 1.0, 0.0)

    pickups = len(problem.pickups)
    trips_per_vehicle = len(start) / len(problem.carriers)
    hops = data.times[0, np.arange(pickups)[:, None], data.neighbours[:, 1:6]]
    hop_s = max(1.0, float(np.median(hops[hops < UNREACHABLE].tolist() or [1])))
    all_steps = _default_steps(pickups, trips_per_vehicle, data)
    # A small problem gains more from cooling several times than from cooling slowly.
    coolings = max(1, all_steps // (_STEPS_TO_SETTLE * pickups**2))
    stage_steps = max(10, all_steps // _STAGES)
    allowed_s, stage, done = budget.left_s, 0, 0.0
    with ThreadPoolExecutor(len(chains)) as pool:
        while done < 1 and not budget.spent:
            log.debug("Regrouping", extra={"done": done})
            steps = min(stage_steps, 1_000) if budget.limited else stage_steps
            for running in [
                pool.submit(chain.run, steps, hop_s, done * coolings % 1) for chain in chains
            ]:
                running.result()
            stage += 1
            done = 1 - budget.left_s / allowed_s if budget.limited else stage / _STAGES
    return min(chains, key=lambda chain: int(chain.best.cost[0])).routes()


def _default_steps(pickups: int, trips_per_vehicle: float, data: Instance) -> int:
    """Steps grow with the problem, and shrink where long series or long trips make each dear."""
    stops_per_trip = pickups / (trips_per_vehicle * len(data.vehicles))
    dearness = (40 + trips_per_vehicle + stops_per_trip + 2 * len(data.vehicles)) / 110
    return int(min(250 * pickups**2, max(400_000, 4_000 * pickups), 700_000 / max(1.0, dearness)))


def _instance(problem: Problem, due_s: Sequence[int]) -> Instance:
    pickups, carriers = problem.pickups, problem.carriers
    places = [
        *(pickup.place for pickup in pickups),
        *(end.place for end in problem.destinations),
        *(carrier.start for carrier in carriers),
    ]
    profiles = problem.profiles
    times = np.stack([p.between(places, places).astype(np.int32) for p in profiles.values()])
    among = times[:, : len(pickups), : len(pickups)].min(axis=0)
    apart = among + among.T
    np.fill_diagonal(apart, -1)
    first_start = len(places) - len(carriers)
    return Instance(
        times=times,
        pickups=np.array(
            [
                (p.people, p.floor, p.people * p.weight, p.people * p.load_s, p.ready_s, due)
                for p, due in zip(pickups, due_s, strict=True)
            ],
            np.int64,
        ),
        vehicles=np.array(
            [
                (list(profiles).index(id(c.times)), c.space, first_start + index, c.ready_s)
                for index, c in enumerate(carriers)
            ],
            np.int64,
        ),
        allowed=np.array([[place not in c.barred for place in places] for c in carriers]),
        neighbours=np.argsort(apart, axis=1, kind="stable")[:, :_NEIGHBOURS].astype(np.int64),
        unload_s=problem.unload_s,
        has_late_calls=any(pickup.ready_s for pickup in pickups),
    )


class _Chain:
    """One independent run of the annealing."""

    def __init__(
        self, problem: Problem, data: Instance, start: Sequence[Route], seed: int, style: _Style
    ) -> None:
        self.data, self.style = data, style
        self.work, self.kept, self.best = (_state(problem, start) for _ in range(3))
        self.best.cost[0] = NEVER << 20
        self.seed = np.array([seed], np.int64)
        self.removed = np.zeros(2 * MOST_REMOVED, np.int64)
        self.lightest = float(data.pickups[:, columns.WEIGHT].min())
        self.penalty = float(data.pickups[:, columns.WEIGHT].sum())

    def run(self, steps: int, hop_s: float, done: float) -> None:
        hot, cold, tilt = self.style[:3]
        # The weight that waits on a trip in the middle of a vehicle's series.
        typical = self.data.pickups[:, columns.WEIGHT].sum() / len(self.data.vehicles) / 2
        temperature = float(hop_s * typical ** (1 - tilt) * hot * (cold / hot) ** done)
        states = (self.work, self.kept, self.best, self.removed, self.seed)
        punctual = anneal(self.data, *states, steps, temperature, self.penalty, tilt)
        too_dear = punctual > self.style.punctual * steps
        self.penalty *= self.style.cheaper if too_dear else self.style.dearer
        self.penalty = min(max(self.penalty, self.lightest), 1e12)

    def routes(self) -> list[Route]:
        best = self.best
        return [
            Route(
                carrier=vehicle,
                pickups=tuple(best.stops[trip, : best.trips[trip, SIZE]].tolist()),
                destination=int(best.trips[trip, END]) - len(self.data.pickups),
            )
            for vehicle, count in enumerate(best.counts)
            for trip in best.series[vehicle, :count]
        ]


def _state(problem: Problem, routes: Sequence[Route]) -> State:
    pickups, vehicles = len(problem.pickups), len(problem.carriers)
    floor = max(carrier.space for carrier in problem.carriers)
    most_stops = min(pickups, floor // min(pickup.floor for pickup in problem.pickups))
    state = State(
        trips=np.zeros((pickups + 1, columns.TRIP_COLUMNS), np.int64),
        stops=np.zeros((pickups + 1, most_stops + 1), np.int32),
        trip_of=np.zeros(pickups, np.int64),
        series=np.zeros((vehicles, pickups + 1), np.int32),
        counts=np.zeros(vehicles, np.int64),
        # Indexed by node, like everything else.
        beds=np.array([0] * pickups + list(bed_counts(problem)), np.int64),
        cost=np.zeros(vehicles, np.int64),
        late=np.zeros(vehicles, np.int64),
        touched=np.zeros(pickups + 2, np.int64),
    )
    for trip, route in enumerate(routes):
        end = pickups + route.destination
        state.trips[trip, [SIZE, END, VEHICLE]] = len(route.pickups), end, route.carrier
        state.stops[trip, : len(route.pickups)] = route.pickups
        state.series[route.carrier, state.counts[route.carrier]] = trip
        state.counts[route.carrier] += 1
        state.beds[end] -= sum(problem.pickups[index].people for index in route.pickups)
    return state
