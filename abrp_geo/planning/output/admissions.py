"""When the people of a plan's trips are admitted, at the facilities that have an intake."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from abrp_geo.model.plan import Trip, people_of
from abrp_geo.planning.incident import Incident, rank_of
from abrp_geo.planning.problem.queues import intake_of
from abrp_geo.solve.core.cargo import GREEN, RANKS
from abrp_geo.solve.core.intake import Arrival, Batch, admissions


def batches_by_facility(incident: Incident, trips: Sequence[Trip]) -> dict[str, list[Batch]]:
    """Return the admissions at each facility with an intake. Trips go by their indices."""
    limited = {f.id: (f, intake) for f in incident.facilities if (intake := intake_of(f))}
    if not limited:
        return {}
    requests = {request.id: request for request in incident.requests}
    vehicles = {vehicle.id: number for number, vehicle in enumerate(incident.vehicles)}
    arrivals = defaultdict(list)
    for number, trip in sorted(enumerate(trips), key=lambda pair: vehicles[pair[1].vehicle]):
        if trip.facility in limited:
            classes = [0] * RANKS
            for stop in trip.stops:
                companions = people_of(stop, requests[stop.id]).companions
                classes[rank_of(requests[stop.id])] += stop.people - companions
                if limited[trip.facility][0].kind != "hospital":
                    classes[GREEN] += companions
            arrivals[trip.facility].append(Arrival(trip.arrive_s, number, classes))
    return {name: list(admissions(own, arrivals[name])) for name, (_, own) in limited.items()}


def with_admissions(trips: Sequence[Trip], batches: Iterable[Batch]) -> tuple[Trip, ...]:
    """Return the trips, each with the second at which the last of its people is in."""
    last_s = {batch.arrival.trip: batch.last_s for batch in batches}
    return tuple(replace(t, admitted_s=last_s.get(n, t.arrive_s)) for n, t in enumerate(trips))
