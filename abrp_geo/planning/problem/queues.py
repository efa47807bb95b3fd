"""The `intake` and `bays` of the user's files, in the solvers' terms."""

import math

from abrp_geo.model.inputs import Facility
from abrp_geo.solve.core.intake import Intake
from abrp_geo.solve.core.problem import Bays

_HOUR_MS = 3_600_000


def intake_of(facility: Facility) -> Intake | None:
    """Return the facility's intake, with nobody waiting. None if it has no limit."""
    return Intake(math.ceil(_HOUR_MS / facility.intake)) if facility.intake else None


def free_bays(place: int, count: int | None, vehicles: int) -> Bays | None:
    """Return so many bays, all free. None if there are enough for the whole fleet."""
    return Bays(place, (0,) * count) if count and count < vehicles else None
