"""Lost satisfaction: the search's own copy of the arithmetic in `core/losses.py`."""

import numpy as np
from numpy.typing import NDArray

from abrp_geo.solve.annealing.compiling import compiled, inlined
from abrp_geo.solve.annealing.records import Ints, RecordArray, TripRecord
from abrp_geo.solve.annealing.state import Instance, SearchState


@compiled
def loss_of(losses: Ints, classes: Ints, second: int) -> int:
    """Return what so many people of each class lose by arriving then, or at the table's end."""
    loss, column = 0, max(0, min(second, losses.shape[1] - 1))
    for rank in range(len(losses)):
        if classes[rank]:
            loss += classes[rank] * losses[rank, column]
    return loss


@compiled
def _loss_of_trips(
    losses: Ints,
    classes: Ints,
    trips: RecordArray[TripRecord],
    trip_ids: NDArray[np.int32],
    delay: int,
) -> int:
    loss = 0
    for trip_id in trip_ids:
        loss += loss_of(losses, classes[trip_id], trips[trip_id].arrive_s + delay)
    return loss


@inlined
def loss_onward(
    losses: Ints | None, state: SearchState, vehicle: int, turn: int, delay: int
) -> int:
    """Return the loss on a vehicle's trips from this turn on, if they are so much later."""
    if losses is None:
        return 0
    trip_ids = state.series[vehicle, turn : state.trip_counts[vehicle] if losses.size else turn]
    return _loss_of_trips(losses, state.classes, state.trips, trip_ids, delay)


@inlined
def added_loss(
    losses: Ints | None,
    data: Instance,
    state: SearchState,
    pickup_id: int,
    count: int,
    arrive_s: int,
    vehicle: int,
    turn: int,
    delay: int,
) -> int:
    """Estimate what so many groups lose, with those whom they delay from a vehicle's turn on."""
    if losses is None:
        return 0
    loss = count * loss_of(losses, data.classes[pickup_id], arrive_s)
    loss += loss_onward(losses, state, vehicle, turn, delay)
    return loss - loss_onward(losses, state, vehicle, turn, 0)
