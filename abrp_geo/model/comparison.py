"""The methods side by side on one input."""

from dataclasses import dataclass, field
from datetime import date, datetime

from abrp_geo.model.inputs import Vehicle
from abrp_geo.model.plan import Summary
from abrp_geo.model.settings import AnyMethod, Objective, Settings


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What one method achieves. `worse_off` counts people who arrive later than under `ordered`."""

    method: AnyMethod
    proven_optimal: bool
    summary: Summary
    worse_off: int
    worst_delay_s: int
    # (second, people delivered so far) at each arrival.
    delivered: tuple[tuple[int, int], ...]


@dataclass(frozen=True, kw_only=True)
class ComparisonData:
    """Each method's outcome on one input. The baseline comes first."""

    outcomes: tuple[Outcome, ...]
    objective: Objective = "mean"
    start: datetime | None = None
    timezone: str | None = None
    # Empty for a matrix.
    place: str = ""
    made_on: date | None = None
    vehicles: tuple[Vehicle, ...] = ()
    settings: Settings = field(default_factory=Settings)
    warnings: tuple[str, ...] = ()
