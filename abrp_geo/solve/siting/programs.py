"""Linear programs from sparse matrices, and the result of a choice."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_matrix

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


class Choice(NamedTuple):
    """The indices that were chosen, what they achieve, and a value that no choice can beat."""

    chosen: Ints
    value: float
    bound: float


def minimise(
    solver: str,
    parameters: str,
    costs: ArrayLike,
    rows: Any,
    least: ArrayLike,
    whole: range = range(0),
) -> Any:
    """Minimise `costs`·x, for x from 0 to 1 with `rows`·x ≥ `least`. Return OR-Tools' solver.

    The variables in `whole` are 0 or 1.
    """
    from ortools.linear_solver.python import model_builder_helper

    count, size = rows.shape
    model = model_builder_helper.ModelBuilderHelper()
    model.fill_model_from_sparse_data(
        np.zeros(size),
        np.ones(size),
        np.asarray(costs, float),
        np.asarray(least, float),
        np.full(count, np.inf),
        csr_matrix(rows, dtype=float),
    )
    for variable in whole:
        model.set_var_integrality(variable, True)
    helper = model_builder_helper.ModelSolverHelper(solver)
    helper.set_solver_specific_parameters(parameters)
    helper.solve(model)
    return helper
