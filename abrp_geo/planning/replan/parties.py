"""Who is still to be brought in. The people of one request may be in several places."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from abrp_geo.model.plan import PlanData, Revision, Stop
from abrp_geo.planning.replan.progress import VehicleProgress
from abrp_geo.roads.routing.vehicle_positions import LonLat


class Party(NamedTuple):
    """They wait where they called from, unless they are with a vehicle."""

    id: str
    vehicle: str = ""
    # Where that vehicle broke down. Without it, they are aboard.
    roadside: LonLat | None = None

    @property
    def is_aboard(self) -> bool:
        return bool(self.vehicle) and self.roadside is None


def party_at(stop: Stop) -> Party:
    """Those who wait for a stop that has not been made."""
    if stop.transfer_from and stop.lon is not None and stop.lat is not None:
        return Party(stop.id, stop.transfer_from, (stop.lon, stop.lat))
    return Party(stop.id)


class Headcount:
    """Where those who have left home are, at the moment of the re-plan."""

    def __init__(
        self, old: PlanData, revision: Revision, progress: Mapping[str, VehicleProgress]
    ) -> None:
        self.away: Counter[Party] = Counter()
        # Those of them who are not aboard a vehicle that is bringing them in.
        self.adrift: Counter[Party] = Counter()
        self.delivered: Counter[str] = Counter()
        self.beds_taken: Counter[str] = Counter()
        self.rescued: Counter[str] = Counter(revision.rescued)
        for vehicle, own in progress.items():
            for trip in own.done:
                self.beds_taken[trip.facility] += trip.people
                for stop in trip.stops:
                    self.delivered[stop.id] += stop.people
            made = own.begun.past.stops if own.begun else ()
            for stop in (*made, *(s for trip in own.to_come for s in trip.stops if s.aboard)):
                self.away[Party(stop.id, vehicle)] += stop.people
            for stop in (stop for _, stops in own.left for stop in stops if stop.transfer_from):
                self.adrift[party_at(stop)] += stop.people
        for entry in revision.stranded:
            self.adrift[Party(entry.id, entry.vehicle)] += entry.people
        for entry in set(old.unserved).difference(revision.stranded):
            if entry.vehicle and entry.lon is not None and entry.lat is not None:
                self.adrift[Party(entry.id, entry.vehicle, (entry.lon, entry.lat))] += entry.people
        self.away += self.adrift

    def by_request(self) -> Counter[str]:
        """How many no longer wait where they called from."""
        gone = self.delivered + self.rescued
        for party, people in self.away.items():
            gone[party.id] += people
        return gone

    def set_down(self, vehicle: str, location: LonLat) -> None:
        for party in [p for p in self.away if p.is_aboard and p.vehicle == vehicle]:
            beside, people = party._replace(roadside=location), self.away.pop(party)
            self.adrift.pop(party, None)
            self.away[beside] += people
            self.adrift[beside] += people

    def rescue(self, request_id: str) -> int:
        """Take off those who are stranded or at the roadside, and return how many."""
        parties = [party for party in self.adrift if party.id == request_id]
        rescued = Counter({party: self.adrift.pop(party) for party in parties})
        self.away -= rescued
        return rescued.total()
