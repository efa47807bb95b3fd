"""The settings of CP-SAT that all its uses share."""

from typing import Any


def repeatable_solver(effort: float) -> Any:
    """Return a CP-SAT solver that gives the same answer on every run and leaves Ctrl-C to us.

    `effort` is its limit in deterministic seconds.
    """
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = effort
    solver.parameters.catch_sigint_signal = False
    return solver
