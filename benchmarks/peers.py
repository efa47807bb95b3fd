"""Other ways to plan one bus on a matrix. Each returns the sum of everyone's arrival times."""

from itertools import pairwise

import numba
import numpy as np
import pyvrp
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from abrp_geo.theory import gr_sizes


def in_best_order(times: np.ndarray, trips: list[list[int]], load_s: int) -> int:
    """The peers' trips are run with the least time per person first, which is optimal."""
    runs = [
        (sum(times[leg] for leg in pairwise([0, *t, 0])) + load_s * len(t), len(t))
        for t in trips
        if t
    ]
    if sorted(stop for trip in trips for stop in trip) != list(range(1, len(times))):
        raise SystemExit("A peer left someone out.")
    durations, sizes = np.array(sorted(runs, key=lambda run: run[0] / run[1])).T
    return int(durations.cumsum() @ sizes)


def with_pyvrp(times: np.ndarray, capacity: int, load_s: int, seconds: float) -> int:
    """PyVRP minimises driving."""
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in times],
        clients=[pyvrp.Client(place, pickup=[1]) for place in range(1, len(times))],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(len(times), capacity=[capacity])],
        distance_matrices=[times],
        duration_matrices=[np.zeros_like(times)],
    )
    best = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), display=False).best
    trips = [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]
    return in_best_order(times, trips, load_s)


def with_or_tools(times: np.ndarray, capacity: int, load_s: int, seconds: float) -> int:
    """One routing vehicle for each GR trip, whose arcs cost time × the people not yet delivered."""
    sizes = gr_sizes(len(times) - 1, capacity)
    manager = pywrapcp.RoutingIndexManager(len(times), len(sizes), 0)
    routing = pywrapcp.RoutingModel(manager)
    routing.AddMatrixDimension(times.tolist(), 10**9, True, "driving")
    for trip, waiting in enumerate(np.cumsum(sizes[::-1])[::-1].tolist()):
        routing.GetDimensionOrDie("driving").SetSpanCostCoefficientForVehicle(waiting, trip)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(times.tolist()))
    people = routing.RegisterUnaryTransitVector([0] + [1] * (len(times) - 1))
    routing.AddDimensionWithVehicleCapacity(people, 0, list(sizes), True, "people")
    options = pywrapcp.DefaultRoutingSearchParameters()
    options.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    options.local_search_metaheuristic = (
        routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    )
    options.time_limit.FromMilliseconds(int(seconds * 1000))
    solution, trips = routing.SolveWithParameters(options), []
    for trip in range(len(sizes)):
        trips.append([])
        index = solution.Value(routing.NextVar(routing.Start(trip)))
        while not routing.IsEnd(index):
            trips[-1].append(manager.IndexToNode(index))
            index = solution.Value(routing.NextVar(index))
    return in_best_order(times, trips, load_s)


@numba.njit
def with_every_window(times: np.ndarray, capacity: int, load_s: int) -> int:
    """The optimum in request order, by compiled Held–Karp. One table serves each start."""
    people = len(times) - 1
    onward = np.zeros(people + 1, np.int64)
    paths = np.empty((1 << capacity, capacity), np.int32)
    for first in range(people - 1, -1, -1):
        size, base = min(capacity, people - first), first + 1
        for subset in range(1, 1 << size):
            for last in range(size):
                before, best = subset ^ (1 << last), 10**9
                if before == 0:
                    best = times[0, base + last]
                elif before < subset:
                    for stop in range(size):
                        best = min(best, paths[before, stop] + times[base + stop, base + last])
                paths[subset, last] = best
        onward[first] = 1 << 60
        for run in range(1, size + 1):
            tour = (paths[(1 << run) - 1, :run] + times[base : base + run, 0]).min()
            cost = (tour + run * load_s) * (people - first) + onward[first + run]
            onward[first] = min(onward[first], cost)
    return onward[0]
