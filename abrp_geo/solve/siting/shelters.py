"""Which shelters to open: those with beds for everyone and the shortest drives (a p-median)."""

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array, eye_array, kron

from abrp_geo.solve.siting.programs import Choice, Floats, Ints, minimise

# Limited by nodes and not by time, so that every run gives the same answer.
_SEARCH = "limits/nodes = 200\nmisc/catchctrlc = FALSE"


def best_shelters(seconds: Floats, people: Ints, beds: Floats, count: int) -> tuple[Choice, Floats]:
    """Choose `count` shelters. Return the choice, and how many people each shelter would take.

    `seconds` has a row for each group of people, and infinity where no road leads. A group may be
    split. The choice houses as many as can be housed, and its value is their seconds in all.
    """
    groups, shelters = seconds.shape
    is_reachable = np.isfinite(seconds).ravel()
    drives = np.where(is_reachable, seconds.ravel(), 0)
    # One more bed that is used outweighs any drive, even if others must move to free it.
    bed_s = (shelters + 1) * drives.max(initial=0) + 1
    flows = np.repeat(people, shelters)
    # The variables are the share of each group at each shelter, and then whether each is open.
    by_shelter = kron(np.ones((groups, 1)), eye_array(shelters))
    every = csr_array(np.ones((1, shelters)))
    rows = block_array(
        [
            [-kron(eye_array(groups), every), None],
            [
                -(diags_array(flows.astype(float)) @ by_shelter).T,
                diags_array(beds.clip(max=people.sum())),
            ],
            [-eye_array(groups * shelters), diags_array(is_reachable.astype(float)) @ by_shelter],
            [None, every],
            [None, -every],
        ]
    )
    count = min(count, shelters)
    least = np.concatenate([-np.ones(groups), np.zeros(shelters + len(flows)), [count, -count]])
    costs = np.append(flows * (drives - bed_s), np.zeros(shelters))
    solver = minimise("scip", _SEARCH, costs, rows, least, range(len(flows), len(costs)))
    values = solver.variable_values()
    moved = flows * values[: len(flows)]
    total_s = float(moved @ drives)
    bound_s = total_s - max(0, solver.objective_value() - solver.best_objective_bound())
    chosen = np.flatnonzero(values[len(flows) :] > 0.5)
    choice = Choice(chosen, round(total_s), round(max(0, bound_s)))
    return choice, moved.reshape(groups, shelters).sum(axis=0)
