"""How long a revision can wait to be passed on. Until then, vehicles follow the old plan."""

from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import shapely

from abrp_geo.model import polyline
from abrp_geo.model.plan import Leg, PlanData
from abrp_geo.planning.replan.errands import Duty, Errand, errands_of
from abrp_geo.roads.geometry import LocalMap

# Further than this from a route, a vehicle is on another road.
_OFF_ROUTE_M = 15


class Fork(NamedTuple):
    """The second at which a vehicle passes a turn or a stop that a revision changes."""

    at_s: int
    vehicle: str


def first_fork(old: PlanData, new: PlanData, but_for: Collection[str] = ()) -> Fork | None:
    """Return the first fork between a plan and its revision, or None if they never part."""
    assert new.revision
    sheets = (own for own in new.revision.vehicles if own.sheet_revision == new.revision.number)
    changed = {own.id for own in sheets}.difference(but_for)
    old_errands, new_errands = (errands_of(plan, changed) for plan in (old, new))
    forks: list[Fork] = []
    for vehicle in changed:
        duty = Duty(old_errands.get(vehicle, ()), new_errands.get(vehicle, ()), new.revision.at_s)
        forks += (Fork(second, vehicle) for second in _parting_times(duty, new.revision.at_s))
    # What lies behind already, as after an undoing, would be no different a moment later.
    return min((fork for fork in forks if fork.at_s > new.revision.at_s), default=None)


def _parting_times(duty: Duty, now_s: int) -> Iterator[int]:
    """Yield the seconds at which the first errands that differ would come to matter."""
    for number, (held, new) in enumerate(zip_longest(duty.held, duty.new)):
        if _way(held) != _way(new):
            yield from (errand.due_s for errand in (held, new) if errand)
            if held and new:
                legs = [errand.leg for errand in duty.new[number : number + 2]]
                yield _leaves_s(held.leg, legs, now_s)
            return


def _way(errand: Errand | None) -> object:
    return errand and (errand.target, errand.leg.path)


def _leaves_s(leg: Leg, route: Sequence[Leg], now_s: int) -> int:
    """Return when a vehicle on a leg next leaves a route, or else when the leg ends."""
    points = polyline.decode(leg.path)
    local = LocalMap(points)
    own = shapely.LineString(local.to_metres(points))
    other = shapely.multilinestrings(
        [shapely.LineString(local.to_metres(polyline.decode(one.path))) for one in route]
    )
    from_s, end_s = leg.resume_s or leg.depart_s, leg.depart_s + leg.drive_s
    seconds = np.arange(min(max(now_s, from_s), end_s), end_s + 1)
    shares = np.interp(seconds, (from_s, end_s), (leg.resume_share, 1))
    positions = shapely.line_interpolate_point(own, shares, normalized=True)
    off = seconds[shapely.distance(positions, other) > _OFF_ROUTE_M]
    return int(off[0]) if len(off) else end_s
