"""Reads the user's own trips into an incident."""

from dataclasses import replace
from numbers import Real

from abrp_geo import messages
from abrp_geo.api.keywords import FleetInput
from abrp_geo.api.options import Options
from abrp_geo.errors import InputError
from abrp_geo.model.inputs import MAX_VEHICLES
from abrp_geo.planning.incident import Incident
from abrp_geo.read.subjects.trips import read_trips


def with_given_trips(incident: Incident, vehicles: FleetInput, options: Options) -> Incident:
    """Return the incident with the trips that the options give, if any.

    If the fleet is only a number of vehicles, the trips may give them other names. If that number
    is 1, as it is by default, they may also name more.
    """
    if options.trips is None:
        return incident
    fleet = [vehicle.id for vehicle in incident.vehicles]
    trips = read_trips(
        options.trips,
        options.reading,
        requests={request.id for request in incident.requests},
        skipped=set(incident.skipped),
        facilities=incident.facilities,
        vehicles=None if isinstance(vehicles, Real) else fleet,
    )
    names = list(dict.fromkeys(trip.vehicle for trip in trips))
    if set(names) <= set(fleet):
        return replace(incident, trips=trips)
    if len(names) > (most := len(fleet) if len(fleet) > 1 else MAX_VEHICLES):
        raise InputError(messages.trips_need_more_vehicles(len(names), most, names))
    names = [*names, *(name for name in fleet if name not in names)][: max(len(names), len(fleet))]
    renamed = tuple(replace(incident.vehicles[0], id=name) for name in names)
    return replace(incident, vehicles=renamed, trips=trips)
