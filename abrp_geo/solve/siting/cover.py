"""The fewest points that cover all homes, and the K points that cover most people.

`covers` is a sparse matrix with a row for each home and a column for each point. Both choices take
the same steps. Drop what is dominated, and find a good choice by swapping. Price the homes by the
linear relaxation, which gives a bound. Then CP-SAT searches the points that those prices favour.
"""

import math
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array, eye_array

from abrp_geo.solve.core.cp_sat import repeatable_solver
from abrp_geo.solve.siting.programs import Choice, Floats, Ints, minimise
from abrp_geo.solve.siting.swaps import Swaps

_ROWS_AT_ONCE = 1_000
_POINTS_SEARCHED = 300
_EFFORT = 3.0
_MOST_ITERATIONS = 20_000
_ROUNDING = 1e-6


def fewest_covering(covers: Any) -> Choice:
    """Choose the fewest points that cover every home which any point covers."""
    points = _undominated(covers.T, keeps_larger=True)
    matrix = csr_array(covers[:, points], dtype=np.int32)
    matrix = matrix[_undominated(matrix, keeps_larger=False)]
    kept = _undominated(matrix.T, keeps_larger=True)
    points, matrix = points[kept], csr_array(matrix[:, kept])
    if not len(points):
        return Choice(points, 0, 0)
    homes = matrix.shape[0]
    prices = _prices(np.ones(len(points)), matrix, np.ones(homes), 1e-4)
    # Any prices give a true bound, so it does not matter how well the relaxation was solved.
    reduced = 1 - matrix.T @ prices
    relaxed = prices.sum() + reduced.clip(max=0).sum()
    start = Swaps(matrix, np.ones(homes)).fewest(math.ceil(relaxed - _ROUNDING))

    def build(model: Any, used: list[Any], patterns: Counter[tuple[int, ...]]) -> None:
        for pattern in patterns:
            model.add_bool_or([used[index] for index in pattern])
        model.minimize(sum(used))

    found = _searched(matrix, np.ones(homes), Choice(start, len(start), relaxed), reduced, build)
    return found._replace(chosen=points[found.chosen])


def most_covering(covers: Any, people: Ints, count: int) -> Choice:
    """Choose at most `count` points that cover as many people as possible."""
    points = _undominated(covers.T, keeps_larger=True)
    homes = np.flatnonzero(covers.sum(axis=1))
    matrix, people = csr_array(covers[:, points][homes], dtype=np.int32), people[homes]
    if len(points) <= count:
        return Choice(points, int(people.sum()), int(people.sum()))
    # The variables are the points, and then whether each home is left out.
    rows = block_array([[matrix, eye_array(len(homes))], [-np.ones((1, len(points))), None]])
    costs, least = np.append(np.zeros(len(points)), people), np.append(np.ones(len(homes)), -count)
    prices = np.minimum(_prices(costs, rows, least, 1e-3)[:-1], people)
    worth = matrix.T @ prices
    best = np.sort(worth)[-count:]
    relaxed = max(0.0, prices.sum() - best.sum())
    start = Swaps(matrix, people).most(count, math.ceil(relaxed - _ROUNDING))
    left_out = int(people[matrix[:, start].sum(axis=1) == 0].sum())

    def build(model: Any, used: list[Any], patterns: Counter[tuple[int, ...]]) -> None:
        missed = [model.new_bool_var("") for _ in patterns]
        for pattern, is_missed in zip(patterns, missed, strict=True):
            model.add_bool_or([is_missed, *(used[index] for index in pattern)])
        model.add(sum(used) <= count)
        model.minimize(sum(n * one for n, one in zip(patterns.values(), missed, strict=True)))

    extra = prices.sum() - best.sum() - relaxed + (best[0] - worth).clip(min=0)
    found = _searched(matrix, people, Choice(start, left_out, relaxed), extra, build)
    return Choice(points[found.chosen], people.sum() - found.value, people.sum() - found.bound)


def _undominated(matrix: Any, *, keeps_larger: bool) -> Ints:
    """Return the rows that lie within no other or, if not `keeps_larger`, that hold no other.

    Of equal rows the first stays, and empty ones never do.
    """
    rows = np.flatnonzero(matrix.sum(axis=1))
    matrix = csr_array(csr_array(matrix)[rows], dtype=np.int32)
    sizes, transposed, is_kept = matrix.sum(axis=1), csr_array(matrix.T), np.full(len(rows), True)
    for first in range(0, len(rows), _ROWS_AT_ONCE):
        shared = (matrix[first : first + _ROWS_AT_ONCE] @ transposed).tocoo()
        is_within = shared.data == sizes[first + shared.row]
        small, large = first + shared.row[is_within], shared.col[is_within]
        dropped, other = (small, large) if keeps_larger else (large, small)
        is_kept[dropped[(sizes[small] < sizes[large]) | (other < dropped)]] = False
    kept: Ints = rows[is_kept]
    return kept


def _prices(costs: Any, rows: Any, least: Floats, precision: float) -> Floats:
    """Return the dual value of each row in the linear relaxation, or zeros if it is too hard."""
    criteria = f"eps_optimal_relative: {precision} eps_optimal_absolute: {precision}"
    limits = f"iteration_limit: {_MOST_ITERATIONS} simple_optimality_criteria {{ {criteria} }}"
    solver = minimise("pdlp", f"termination_criteria {{ {limits} }}", costs, rows, least)
    duals = solver.dual_values() if solver.has_solution() else np.zeros(len(least))
    return np.asarray(duals, float).clip(min=0)


def _searched(
    matrix: Any,
    people: Any,
    start: Choice,
    extra: Floats,
    build: Callable[[Any, list[Any], Counter[tuple[int, ...]]], None],
) -> Choice:
    """Lower a choice's value and raise its bound with CP-SAT, on the most promising points.

    A choice that has point i is worth at least the bound plus `extra[i]`. `build` is given the
    model, a variable for each point, and the people for each set of points that covers a home.
    """
    from ortools.sat.python import cp_model

    bound = math.ceil(start.bound - _ROUNDING)
    if start.value <= bound:
        return start._replace(bound=start.value)
    points = np.union1d(np.argsort(extra, kind="stable")[:_POINTS_SEARCHED], start.chosen)
    part, patterns = csr_array(matrix[:, points]), Counter[tuple[int, ...]]()
    for own, count in zip(np.split(part.indices, part.indptr[1:-1]), people.tolist(), strict=True):
        patterns[tuple(sorted(own.tolist()))] += int(count)
    model, solver = cp_model.CpModel(), repeatable_solver(_EFFORT)
    used = [model.new_bool_var("") for _ in points]
    build(model, used, patterns)
    for variable, is_used in zip(used, np.isin(points, start.chosen).tolist(), strict=True):
        model.add_hint(variable, is_used)
    solver.parameters.linearization_level = 2
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return start._replace(bound=bound)
    with_others = start.bound + np.delete(extra, points).min(initial=math.inf)
    bound = max(bound, math.ceil(min(solver.best_objective_bound, with_others) - _ROUNDING))
    if solver.objective_value >= start.value:
        return start._replace(bound=min(bound, start.value))
    chosen = points[[solver.boolean_value(variable) for variable in used]]
    return Choice(chosen, round(solver.objective_value), bound)
