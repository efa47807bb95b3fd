"""The shortest tour on an asymmetric matrix, with OR-Tools."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.core.budget import Budget
from abrp_geo.solve.core.cp_sat import repeatable_solver
from abrp_geo.solve.tsp.quick_tour import cycle_length, quick_cycle

MOST_NODES_TO_PROVE = 101
# A tour of up to this many nodes could be a real bus trip, so its proof gets more effort.
_NODES_OF_A_COACH = 72
# CP-SAT's deterministic seconds, which do not depend on the machine or its load.
_PROOF_EFFORT = 4.0


@dataclass(frozen=True)
class Tour:
    """A cycle that begins with node 0. It is `proven` if no other is shorter."""

    cycle: list[int]
    length: int
    proven: bool


def shortest_tour(costs: NDArray[np.int64], budget: Budget | None = None) -> Tour:
    """Return the optimal tour if that is quick to prove, and otherwise a good, unproven one."""
    budget = budget or Budget()
    if len(costs) <= 4:
        return _best(costs, [[0, *rest] for rest in permutations(range(1, len(costs)))], True)
    found: list[list[int]] = []
    if len(costs) <= MOST_NODES_TO_PROVE and not budget.spent:
        found, proven = _prove(costs, budget)
        if proven:
            return _best(costs, found, True)
    found.append(quick_cycle(costs))
    if not budget.spent:
        found.append(_search(costs, _best(costs, found, False).cycle, budget))
    return _best(costs, found, False)


def _best(costs: NDArray[np.int64], cycles: list[list[int]], proven: bool) -> Tour:
    cycle = min(cycles, key=lambda cycle: cycle_length(costs, cycle))
    return Tour(cycle, cycle_length(costs, cycle), proven)


@lru_cache(8)
def _circuit(size: int) -> tuple[Any, NDArray[np.intp], NDArray[np.intp]]:
    """Return a CP-SAT model of a circuit with no costs, and the tails and heads of its arcs.

    Copying this model is far quicker than building a new one.
    """
    from ortools.sat.python import cp_model

    tails, heads = np.nonzero(~np.eye(size, dtype=bool))
    model = cp_model.CpModel()
    used = [model.new_bool_var("") for _ in tails]
    model.add_circuit(list(zip(tails.tolist(), heads.tolist(), used, strict=True)))
    return model, tails, heads


def _prove(costs: NDArray[np.int64], budget: Budget) -> tuple[list[list[int]], bool]:
    """Return CP-SAT's best cycle in a list, empty if it found none, and whether it is optimal."""
    from ortools.sat.python import cp_model

    circuit, tails, heads = _circuit(len(costs))
    model, weights = cp_model.CpModel(), costs[tails, heads]
    model.proto.copy_from(circuit.proto)
    model.proto.objective.vars.extend(np.flatnonzero(weights).tolist())
    model.proto.objective.coeffs.extend(weights[weights != 0].tolist())
    solver = repeatable_solver(_PROOF_EFFORT * (8 if len(costs) <= _NODES_OF_A_COACH else 1))
    # On a bare circuit, presolve and probing cost more than the whole proof.
    solver.parameters.linearization_level = 2
    solver.parameters.cp_model_presolve = False
    solver.parameters.cp_model_probing_level = 0
    solver.parameters.symmetry_level = 0
    if budget.limited:
        solver.parameters.max_time_in_seconds = budget.left_s
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return [], False
    following = heads[np.array(solver.response_proto.solution, dtype=bool)].tolist()
    cycle = [0]
    while following[cycle[-1]]:
        cycle.append(following[cycle[-1]])
    return [cycle], status == cp_model.OPTIMAL


def _search(costs: NDArray[np.int64], start: list[int], budget: Budget) -> list[int]:
    """Improve a cycle by guided local search."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    nodes = pywrapcp.RoutingIndexManager(len(costs), 1, 0)
    routing = pywrapcp.RoutingModel(nodes)
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(costs.tolist()))
    options = pywrapcp.DefaultRoutingSearchParameters()
    metaheuristics = routing_enums_pb2.LocalSearchMetaheuristic
    options.local_search_metaheuristic = metaheuristics.GUIDED_LOCAL_SEARCH
    # A count of solutions repeats exactly; a time limit does not.
    options.solution_limit = 200
    if budget.limited:
        options.time_limit.FromMilliseconds(max(1, int(budget.left_s * 1000)))
    routing.CloseModelWithParameters(options)
    initial = routing.ReadAssignmentFromRoutes([start[1:]], True)
    solution = initial and routing.SolveFromAssignmentWithParameters(initial, options)
    if not solution:
        return start
    cycle, index = [], routing.Start(0)
    while not routing.IsEnd(index):
        cycle.append(nodes.IndexToNode(index))
        index = solution.Value(routing.NextVar(index))
    return cycle
