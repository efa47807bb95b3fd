"""On which side of the road a driver finds the people at each stop."""

from collections.abc import Iterator

import numpy as np

from abrp_geo.model import polyline
from abrp_geo.model.plan import Trip
from abrp_geo.model.settings import Side
from abrp_geo.write.flat_map import FlatMap

# Shapes are rounded to about 0.1 m, so a shorter step has no reliable direction.
_LEAST_STEP_M = 0.3
# A position nearer to the road's middle was put on the road, and says nothing of the side.
_LEAST_ASIDE_M = 2


def sides_of(trip: Trip, flat: FlatMap, kerb: Side | None) -> Iterator[Side | None]:
    """Yield each stop's side as the vehicle comes to it, or None where that is not known.

    Those who walk to a pick-up point are told the way that it faces, and wait at its `kerb`.
    """
    heading = 0j
    shapes = polyline.decode_many([leg.path for leg in trip.legs[:-1]])
    for stop, shape in zip(trip.stops, shapes, strict=True):
        # As complex numbers. The flat map's y runs south, so a positive angle is to the right.
        line = flat.xy(shape) @ (1, 1j)
        steps = np.diff(line)
        if len(steps := steps[np.abs(steps) >= _LEAST_STEP_M]):
            heading = steps[-1] / abs(steps[-1])
        if stop.walk_m:
            yield kerb
        elif stop.lat is None or stop.lon is None or not heading:
            yield None
        else:
            offset = (flat.xy((stop.lon, stop.lat)) @ (1, 1j) - line[-1]) / heading
            is_aside = abs(offset.imag) >= max(_LEAST_ASIDE_M, abs(offset.real) / 2)
            yield ("right" if offset.imag > 0 else "left") if is_aside else None
