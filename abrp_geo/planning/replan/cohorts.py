"""Who is still to be brought in. The people of one request may be in several places."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from abrp_geo.model.people import People
from abrp_geo.model.plan import PlanData, Revision, Stop, Unserved, people_of
from abrp_geo.planning.replan.progress import VehicleProgress
from abrp_geo.roads.routing.vehicle_positions import LonLat

Key = TypeVar("Key")


class Cohort(NamedTuple):
    """Those of a request who are in one place: where they called from, or with a vehicle."""

    id: str
    vehicle: str = ""
    # Where that vehicle broke down. Without it, they are aboard.
    roadside: LonLat | None = None

    @property
    def is_aboard(self) -> bool:
        return bool(self.vehicle) and self.roadside is None


def cohort_at(stop: Stop) -> Cohort:
    """Those who wait for a stop that has not been made."""
    if stop.transfer_from and stop.lon is not None and stop.lat is not None:
        return Cohort(stop.id, stop.transfer_from, (stop.lon, stop.lat))
    return Cohort(stop.id)


class Headcount:
    """Where those who have left home are, at the moment of the re-plan."""

    def __init__(
        self, old: PlanData, revision: Revision, progress: Mapping[str, VehicleProgress]
    ) -> None:
        self._requests = {request.id: request for request in old.requests}
        self.away: dict[Cohort, People] = defaultdict(People)
        # Those of them who are not aboard a vehicle that is bringing them in.
        self._adrift: dict[Cohort, People] = defaultdict(People)
        # By request: who is in, and who was still to be fetched from where they called.
        self.brought_in: dict[str, People] = defaultdict(People)
        self.at_home: dict[str, People] = defaultdict(People)
        self.beds_taken: Counter[str] = Counter()
        self.rescued: Counter[str] = Counter(revision.rescued)
        hospitals = {facility.id for facility in old.facilities if facility.kind == "hospital"}
        for vehicle, own in progress.items():
            for trip in own.done:
                self.beds_taken[trip.facility] += trip.people
                for stop in trip.stops:
                    self._count(self.brought_in, stop.id, stop)
                    if trip.facility in hospitals:
                        self.beds_taken[trip.facility] -= stop.companions
            made = own.begun.past.stops if own.begun else ()
            for stop in (*made, *(s for trip in own.to_come for s in trip.stops if s.aboard)):
                self._count(self.away, Cohort(stop.id, vehicle), stop)
            for stop in (stop for _, stops in own.left for stop in stops):
                self._count_waiting(cohort_at(stop), stop)
        for entry in revision.stranded:
            self._count_waiting(Cohort(entry.id, entry.vehicle), entry)
        for entry in (entry for entry in old.unserved if entry not in revision.stranded):
            if not entry.vehicle:
                self._count_waiting(Cohort(entry.id), entry)
            elif entry.lon is not None and entry.lat is not None:
                self._count_waiting(Cohort(entry.id, entry.vehicle, (entry.lon, entry.lat)), entry)
        self.delivered = Counter({own: who.total for own, who in self.brought_in.items()})

    def _count(self, counts: dict[Key, People], key: Key, part: Stop | Unserved) -> None:
        if part.people:
            counts[key] = counts[key].plus(people_of(part, self._requests[part.id]))

    def _count_waiting(self, cohort: Cohort, part: Stop | Unserved) -> None:
        if cohort.vehicle:
            self._count(self.away, cohort, part)
            self._count(self._adrift, cohort, part)
        else:
            self._count(self.at_home, cohort.id, part)

    def by_request(self) -> Counter[str]:
        """How many no longer wait where they called from."""
        gone = self.delivered + self.rescued
        for cohort, who in self.away.items():
            gone[cohort.id] += who.total
        return gone

    def set_down(self, vehicle: str, location: LonLat) -> None:
        for cohort in [p for p in self.away if p.is_aboard and p.vehicle == vehicle]:
            beside, who = cohort._replace(roadside=location), self.away.pop(cohort)
            self._adrift.pop(cohort, None)
            self.away[beside] = self.away[beside].plus(who)
            self._adrift[beside] = self._adrift[beside].plus(who)

    def rescue(self, request_id: str) -> int:
        """Take off those who are stranded or at the roadside, and return how many."""
        rescued = 0
        for cohort in [cohort for cohort in self._adrift if cohort.id == request_id]:
            who = self._adrift.pop(cohort)
            if (others := self.away.pop(cohort).minus(who)).total:
                self.away[cohort] = others
            rescued += who.total
        return rescued
