"""The choices that shape a plan. A saved plan keeps them, so that it can be planned again."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from abrp_geo.clock import LATEST_S, Clock
from abrp_geo.model.curves import Curve, Line
from abrp_geo.model.inputs import Mobility, Priority, Request

Method = Literal["gr", "ordered", "regroup"]
# "fill" is the baseline of a comparison: every vehicle leaves full, in request order. "given"
# stands for the user's own trips.
AnyMethod = Literal["fill", "gr", "ordered", "regroup", "given"]
Objective = Literal["mean", "last", "satisfaction"]
Side = Literal["left", "right"]
StopSide = Literal["kerb", "any"]
Units = Literal["km", "miles"]

# Planning assumptions, not medical advice.
DEFAULT_WEIGHTS: dict[Priority, float] = {"red": 10.0, "yellow": 3.0, "green": 1.0, "black": 0.1}
# An ambulance bus takes 24 seated people or 20 stretchers; the wheelchair is an assumption.
DEFAULT_SEATS: dict[Mobility, float] = {"walking": 1.0, "wheelchair": 2.0, "stretcher": 1.2}
DEFAULT_EXTRA_LOAD_S: dict[Mobility, int] = {"walking": 0, "wheelchair": 120, "stretcher": 180}
# Walking speed in metres a second, with bags, children or a stick.
PACE_M_S = 0.8
# Walkers are asked to come this early, since times are estimates and a vehicle may be early too.
WALKERS_EARLY_S = 300
# As a curve, the straight line goes on for longer than any plan.
_LINE_S = 1_000 * LATEST_S


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of one plan. Most fields are command-line options of the same name."""

    method: AnyMethod = "gr"
    # Later fields are kept out of the `repr`, from which the keys of a study's runs are made.
    objective: Objective = field(default="mean", repr=False)
    seed: int = 0
    time_limit: float | None = None
    max_delay: int | None = None
    load_time: int = 0
    unload_time: int = 0
    satisfaction: Line = (1.0, 0.00001)
    # Those that --satisfaction gave in place of that line. A class that nobody has may lack one.
    curves: dict[Priority, Curve] = field(default_factory=dict, repr=False)
    weights: dict[Priority, float] = field(default_factory=DEFAULT_WEIGHTS.copy)
    seats: dict[Mobility, float] = field(default_factory=DEFAULT_SEATS.copy)
    extra_load_time: dict[Mobility, int] = field(default_factory=DEFAULT_EXTRA_LOAD_S.copy)
    # The clock time of second 0.
    start: datetime | None = None
    # The IANA name of the incident's time zone. None in a plan of release 1 or 2.
    timezone: str | None = field(default=None, repr=False)
    stop_side: StopSide = "kerb"
    # None asks the road data; a finished plan holds the side that was used.
    drive_on: Side | None = None
    snap_limit: float = 350.0
    slowdown: float = 1.0
    emergency: bool = False
    walk: float = field(default=0.0, repr=False)

    @property
    def clock(self) -> Clock:
        """The clock that turns this plan's seconds into times, and back."""
        return Clock.saved_as(self.start, self.timezone)

    def curve_of(self, priority: Priority) -> Curve:
        """Return a triage class's own curve, or else the straight line."""
        a, b = self.satisfaction
        return self.curves.get(priority) or Curve((0, _LINE_S), (a, a - b * _LINE_S))


def waits_from_s(request: Request, settings: Settings) -> int:
    """Return the second from which a request's wait counts: that of its call or its zone's order.

    Times of calls count only if the plan has a start time.
    """
    order_s = request.imposed.order_s if request.imposed else 0
    if settings.start is None or request.time is None:
        return order_s
    return max(order_s, settings.clock.seconds_to(request.time))


def call_s(request: Request, settings: Settings) -> int:
    """Return the second from which a request's people can be picked up."""
    return waits_from_s(request, settings) + request.gather_s
