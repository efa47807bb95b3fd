"""Who is still to be brought in. The people of one request may be in several places."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from abrp_geo.incident.parts import Part
from abrp_geo.incident.state import State
from abrp_geo.model.people import People
from abrp_geo.model.plan import Stop
from abrp_geo.planning.replan.progress import VehicleProgress
from abrp_geo.roads.routing.vehicle_positions import LonLat


class Cohort(NamedTuple):
    """Those of a request who are in one place: where they called from, or with a vehicle."""

    id: str
    vehicle: str = ""
    # Where that vehicle broke down. Without it, they are aboard.
    roadside: LonLat | None = None

    @property
    def is_aboard(self) -> bool:
        """Whether they are on their vehicle."""
        return bool(self.vehicle) and self.roadside is None


def cohort_at(stop: Stop) -> Cohort:
    """Return those who wait for a stop that has not been made."""
    if stop.transfer_from and stop.lon is not None and stop.lat is not None:
        return Cohort(stop.id, stop.transfer_from, (stop.lon, stop.lat))
    return Cohort(stop.id)


def cohorts_of(
    parts: Iterable[Part], state: State, progress: Mapping[str, VehicleProgress]
) -> dict[str, dict[Cohort, People]]:
    """Return, by request, where those are who wait or are aboard.

    People stay with a broken-down vehicle. If it is repaired where it stands, they are aboard.
    """
    broken, revision = state.broken_down, state.revision
    stood_at = {v.id: (v.lon, v.lat) for v in revision.vehicles if v.id in revision.broken_down}

    def cohort_of(part: Part) -> Cohort:
        if not (vehicle := part.beside):
            return Cohort(part.id, part.vehicle if part.state == "aboard" else "")
        if part.roadside and part.roadside != stood_at.get(vehicle):
            return Cohort(part.id, vehicle, part.roadside)
        own = progress[vehicle]
        if own.fix and vehicle not in broken:
            return Cohort(part.id, vehicle)
        fix = own.moved_from or own.fix
        return Cohort(part.id, vehicle, fix.rounded if fix else part.roadside)

    cohorts: dict[str, dict[Cohort, People]] = defaultdict(lambda: defaultdict(People))
    for part in parts:
        if part.state in ("waiting", "aboard"):
            own, cohort = cohorts[part.id], cohort_of(part)
            own[cohort] = own[cohort].plus(part.people)
    return cohorts
