"""An incident's facilities, vehicles and requests, snapped to the roads of each kind of vehicle."""

import logging
from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Facility, Request, Vehicle
from abrp_geo.model.plan import RoadInfo, Unserved
from abrp_geo.model.profile import Profile
from abrp_geo.model.settings import call_s
from abrp_geo.model.stored_messages import doubt_of, position_problem_of, reason_of
from abrp_geo.planning.incident import Incident, door_of, left_unserved, lonlat_of
from abrp_geo.planning.network.road_source import warn_of_road_gaps
from abrp_geo.planning.network.timed_roads import TimedRoads
from abrp_geo.planning.network.under_way import NOWHERE_TO_GO, TRAPPED, start_at
from abrp_geo.planning.network.usable_roads import usable_roads, with_driving_side
from abrp_geo.planning.network.walk_options import PromisedPoint, Walking, allowance_m, may_walk
from abrp_geo.planning.problem.to_problem import LocationIndex
from abrp_geo.planning.zoning import closure_and_time, first_to_close
from abrp_geo.roads.loading import RoadSource
from abrp_geo.roads.routing.snapping import Refusal, Snapper, Spot
from abrp_geo.roads.routing.travel_times import RoadTimes
from abrp_geo.roads.routing.vehicle_positions import Fix
from abrp_geo.solve.core.problem import UNREACHABLE

log = logging.getLogger(__name__)


class ReplanState(NamedTuple):
    """Where vehicles and people are at the moment of a re-plan.

    Each mapping is keyed by a vehicle's or a request's index in the incident.
    """

    # Where each vehicle is, unless it is at its own start.
    vehicles: Mapping[int, Fix]
    # Those who wait beside a broken-down vehicle.
    roadside: Mapping[int, Fix]
    # For those who are aboard, their vehicle.
    aboard: Mapping[int, int]
    # Those who have been told to walk to a pick-up point.
    promised_points: Mapping[int, PromisedPoint]
    now_s: int


_FIRST_PLAN = ReplanState({}, {}, {}, {}, 0)


class SnappedLocations:
    """The locations and travel times of one vehicle profile.

    The locations are the facilities, then the vehicles' starts, then the requests. For each,
    `found` has its spot on the road or the reason why it has none, and `spots` has the spot or
    None. `doors` has each request's spot before any walk.
    """

    def __init__(
        self,
        incident: Incident,
        roads: RoadSource,
        profile: Profile,
        replan: ReplanState,
    ) -> None:
        usable_at = partial(usable_roads, roads, incident, profile)
        self.usable = usable = usable_at(replan.now_s)
        limit_m = incident.settings.snap_limit
        self.kerb = incident.settings.stop_side == "kerb"
        facilities, vehicles = incident.facilities, incident.vehicles
        facility_spots = snap(usable.snapper(limit_m), facilities, kerb=False, to_door=True)
        to_facility = usable.snapper(limit_m, _components(facility_spots))
        by_id = {f.id: spot for f, spot in zip(facilities, facility_spots, strict=True)}
        facility_spots = _refusing_those_that_close(incident, facility_spots)
        default = next((s for s in facility_spots if isinstance(s, Spot)), facility_spots[0])
        parked = snap(to_facility, vehicles, kerb=False, to_door=True)
        starts = [
            spot if vehicle.lat is not None else by_id.get(vehicle.start_facility or "", default)
            for vehicle, spot in zip(vehicles, parked, strict=True)
        ]
        for index, fix in replan.vehicles.items():
            if vehicles[index].profile == profile.name:
                starts[index] = start_at(fix, usable, facilities, facility_spots) or starts[index]
        components = _components(
            [start for start, v in zip(starts, vehicles, strict=True) if v.profile == profile.name]
        )
        if not components and replan.vehicles:
            # With no vehicle that can go, it is still worth knowing who is cut off as well.
            components = _components(facility_spots)
        self.snapper = usable.snapper(limit_m, components)
        stops = snap(self.snapper, incident.requests, kerb=self.kerb)
        for index, fix in replan.roadside.items():
            beside = (s for s in usable.locator.spots(fix) or () if s.component in components)
            stops[index] = next(beside, stops[index])
        self.doors = [stop if isinstance(stop, Spot) else None for stop in stops]
        self.walking = Walking(usable, roads)
        self._move_to_pick_up_points(incident, stops, components, replan)
        self.found = [*facility_spots, *starts, *stops]
        self.spots = [spot if isinstance(spot, Spot) else None for spot in self.found]
        self.times = RoadTimes(usable.network, self.spots, UNREACHABLE)
        self.timed = TimedRoads(usable, self.times, usable_at)
        self._outside = cache(self._locations_outside)

    def _move_to_pick_up_points(
        self,
        incident: Incident,
        stops: list[Spot | Refusal],
        components: frozenset[int],
        replan: ReplanState,
    ) -> None:
        """Change `stops` for those who were promised a point, or whose door is out of reach."""
        for index, request in enumerate(incident.requests):
            limit_m, found = allowance_m(request, incident), None
            notified_s = max(call_s(request, incident.settings), replan.now_s) if limit_m else 0
            if promised := replan.promised_points.get(index):
                found = self.walking.as_promised(promised, request, limit_m, components, notified_s)
            if (
                limit_m
                and not found
                and isinstance(stops[index], Refusal)
                and index not in replan.roadside
            ):
                found = self.walking.way_out(request, limit_m, components, notified_s)
            stops[index] = found or stops[index]

    def barred_from(self, location: int) -> frozenset[int]:
        """Return the locations that a vehicle which starts there cannot both reach and leave."""
        start = self.spots[location]
        return self._outside(start.component if start else None)

    def _locations_outside(self, component: int | None) -> frozenset[int]:
        return frozenset(
            i for i, spot in enumerate(self.spots) if not spot or spot.component != component
        )


class OnRoads:
    """An incident on its roads, with the `locations` from which the solvers' problem is made.

    `by_profile` has the snapped locations of each vehicle profile, and `main` those of the first.
    """

    def __init__(
        self, incident: Incident, roads: RoadSource, replan: ReplanState = _FIRST_PLAN
    ) -> None:
        self.roads, self.incident = roads, with_driving_side(incident, roads)
        self.now_s = replan.now_s
        self.by_profile = {
            profile.name: SnappedLocations(self.incident, roads, profile, replan)
            for profile in incident.profiles
        }
        self.main = next(iter(self.by_profile.values()))
        first_start = len(incident.facilities)
        first_request = first_start + len(incident.vehicles)
        by_vehicle = [self.by_profile[vehicle.profile] for vehicle in incident.vehicles]
        unserved = self._unserved(first_request)
        self.locations = LocationIndex(
            facilities=range(first_start),
            starts=range(first_start, first_request),
            requests=range(first_request, first_request + len(incident.requests)),
            doors=[door_of(request) for request in incident.requests],
            times=[snapped.times for snapped in by_vehicle],
            barred=[s.barred_from(start) for start, s in enumerate(by_vehicle, first_start)],
            unserved={n: entry for n, entry in unserved.items() if n not in replan.aboard},
            aboard=replan.aboard,
        )

    @property
    def has_closures_to_come(self) -> bool:
        """Whether any closure has yet to begin."""
        return not all(closure.holds_at(self.now_s) for closure in self.incident.closures)

    def refusal(self, location: int) -> Refusal | None:
        """Return why no kind of vehicle can get to a location, or None if one can."""
        found = [snapped.found[location] for snapped in self.by_profile.values()]
        refusals = [one for one in found if isinstance(one, Refusal)]
        return refusals[0] if len(refusals) == len(found) else None

    def snapped_for(self, vehicle: int) -> SnappedLocations:
        """Return the snapped locations of a vehicle's profile."""
        return self.by_profile[self.incident.vehicles[vehicle].profile]

    def start_of(self, vehicle: int) -> Spot | Refusal:
        """Return the spot where a vehicle starts, or the reason why it has none."""
        return self.snapped_for(vehicle).found[self.locations.starts[vehicle]]

    def _unserved(self, first_location: int) -> dict[int, Unserved]:
        """Return, by index, the requests that no kind of vehicle can get to."""
        unserved = {}
        for index, request in enumerate(self.incident.requests):
            if refusal := self.refusal(first_location + index):
                reason = position_problem_of(request) or refusal.reason
                unserved[index] = left_unserved(request, request.everyone, refusal.cause, reason)
        return unserved

    def check(self, *, needs_facility: bool = True) -> None:
        """Refuse what must be a mistake, and warn of what the plan has to do without."""
        incident, closed = self.incident, self.main.usable.closed
        unserved = self.locations.unserved.values()
        swapped = [entry.id for entry in unserved if _looks_swapped(reason_of(entry))]
        if len(swapped) > len(lonlat_of(incident.requests)) / 2:
            raise InputError(
                messages.requests_on_roads_if_swapped(incident.source, swapped, self.roads.name)
            )
        self._check_facilities(needs_facility)
        for number, vehicle in enumerate(incident.vehicles):
            start = self.start_of(number)
            if isinstance(start, Refusal) and start not in (TRAPPED, NOWHERE_TO_GO):
                warn(messages.vehicle_start_unusable(vehicle.id, start.reason))
        if unfit := [r.id for r in incident.requests if r.walk and not may_walk(r)]:
            warn(messages.unfit_to_walk(unfit))
        warn_of_road_gaps(self.roads)
        if closed.idle and self.roads.box:
            warn(messages.closures_touch_no_road_nearby(closed.idle))
        elif closed.idle:
            warn(messages.closures_touch_no_road(closed.idle))
        if closed.unsure:
            warn(messages.road_between_ends_in_doubt(closed.unsure))
        if incident.closures:
            log.info(
                "Closures: %d roads closed, %d slowed", closed.closed_roads, closed.slowed_roads
            )

    def _check_facilities(self, needs_one: bool) -> None:
        unusable = [
            messages.id_with_reason(facility.id, refusal.reason)
            for location, facility in enumerate(self.incident.facilities)
            if (refusal := self.refusal(location))
        ]
        if needs_one and len(unusable) == len(self.incident.facilities):
            if swapped := list(filter(_looks_swapped, unusable)):
                raise InputError(messages.facilities_on_roads_if_swapped(self.roads.name, swapped))
            raise InputError(messages.no_facility_on_roads(self.roads.name, unusable))
        if unusable:
            warn(messages.some_facilities_unusable(len(unusable), unusable))

    def info(self) -> RoadInfo:
        """Describe the roads, for the saved plan."""
        network, closed = self.main.usable.network, self.main.usable.closed
        metres = network.roadmap.segments.lengths.repeat(2) * network.public
        return RoadInfo(
            name=self.roads.name,
            key=self.roads.key,
            path=self.roads.path,
            date=network.roadmap.details.date,
            has_turn_restrictions=bool(network.roadmap.details.restrictions),
            guessed_speed_share=round(
                float(metres @ network.arcs.speed_guessed / max(metres.sum(), 1)), 3
            ),
            closed_roads=closed.closed_roads,
            slowed_roads=closed.slowed_roads,
        )


def snap(
    snapper: Snapper,
    things: Sequence[Request | Facility | Vehicle],
    *,
    kerb: bool,
    to_door: bool = False,
) -> list[Spot | Refusal]:
    """Return each thing's spot on the road, or the reason why it has none."""
    lonlat = lonlat_of(things)
    found = iter(snapper.snap(lonlat, kerb=kerb, to_door=to_door) if len(lonlat) else [])
    return [
        _refusal_without_position(thing) if thing.lat is None else next(found) for thing in things
    ]


def _refusing_those_that_close(
    incident: Incident, spots: list[Spot | Refusal]
) -> list[Spot | Refusal]:
    """Refuse the facilities inside a later closure: people would have to be moved again."""
    for index, closure in enumerate(first_to_close(incident.facilities, incident)):
        if closure and isinstance(spots[index], Spot):
            reason = messages.inside_area_that_closes(*closure_and_time(closure, incident))
            spots[index] = Refusal("in_closure", reason)
    return spots


def _refusal_without_position(thing: Request | Facility | Vehicle) -> Refusal:
    doubt = doubt_of(thing.address)
    reason = messages.address_not_found(doubt) if doubt else messages.has_no_position()
    return Refusal("no_position", reason)


def _looks_swapped(reason: Message) -> bool:
    return any(part.is_a(messages.on_roads_if_swapped) for part in reason.walk())


def _components(spots: Sequence[Spot | Refusal]) -> frozenset[int]:
    """Return the connected parts of the road network in which the spots lie."""
    return frozenset(spot.component for spot in spots if isinstance(spot, Spot))
