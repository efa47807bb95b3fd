"""How far a vehicle has come: the plan is taken to have been driven, on time unless told."""

from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import warn
from abrp_geo.model import polyline
from abrp_geo.model.inputs import Vehicle
from abrp_geo.model.plan import Leg, PlanData, Revision, Stop, Trip
from abrp_geo.planning.incident import call_s
from abrp_geo.roads.geometry import Floats, metres_along
from abrp_geo.roads.guidance.legs import nodes_passed
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.routing.vehicle_positions import Fix, LonLat

# How far back along its route a vehicle's direction is read.
_BEHIND_M = 1.5


@dataclass(frozen=True, kw_only=True)
class Begun:
    """A trip under way, or one that was halted on the road."""

    # As far as it has been driven: the stops made, and a last leg that ends where it is.
    past: Trip
    # As it was planned. None if it was halted.
    whole: Trip | None = None
    # Of the present leg: the share that is driven, the rest of its shape, and the time for that.
    share: float = 1.0
    ahead: Floats | None = None
    left_s: int = 0


@dataclass(frozen=True, kw_only=True)
class VehicleProgress:
    done: tuple[Trip, ...] = ()
    begun: Begun | None = None
    to_come: tuple[Trip, ...] = ()
    # None if it is at the start that the vehicle itself gives.
    fix: Fix | None = None
    ready_s: int

    @property
    def left(self) -> list[tuple[Trip, tuple[Stop, ...]]]:
        """Each trip that is not over, with the stops that it has yet to make."""
        trips = [(trip, tuple(s for s in trip.stops if not s.aboard)) for trip in self.to_come]
        if self.begun and self.begun.whole:
            whole = self.begun.whole
            trips.insert(0, (whole, whole.stops[len(self.begun.past.stops) :]))
        return trips


class Clock:
    """Reads a plan at the second `at_s`."""

    def __init__(self, plan: PlanData, revision: Revision, at_s: int, roadmap: RoadMap) -> None:
        self.plan, self.revision, self.at_s, self.roadmap = plan, revision, at_s, roadmap
        self._states = {state.id: state for state in revision.vehicles}
        self._trips: dict[str, list[Trip]] = {vehicle.id: [] for vehicle in plan.vehicles}
        for trip in plan.trips:
            self._trips[trip.vehicle].append(trip)

    def progress(self, vehicle: Vehicle, late_s: int) -> VehicleProgress:
        trips, state = self._trips[vehicle.id], self._states.get(vehicle.id)
        own_s = self._own_time(trips, late_s)
        done = [trip for trip in trips if trip.arrive_s <= own_s]
        to_come, begun = trips[len(done) :], None
        busy_s = max(own_s, state.ready_s if state else vehicle.ready_s)
        if to_come and (to_come[0].depart_s < own_s or _was_resumed(to_come[0])):
            begun = self._cut(to_come.pop(0), own_s)
        elif state and state.is_halted:
            begun = Begun(past=[t for t in self.revision.halted if t.vehicle == vehicle.id][-1])

        fix: Fix | None
        if begun:
            busy_s, fix = max(busy_s, begun.past.legs[-1].depart_s), self._fix(begun)
        elif to_come:
            fix = Fix(_lonlat(polyline.decode(to_come[0].legs[0].path)[0]))
        elif state and not (done and done[-1].arrive_s > self.revision.at_s):
            fix = None if state.lon is None or state.lat is None else Fix((state.lon, state.lat))
        else:
            fix = Fix(_lonlat(polyline.decode(done[-1].legs[-1].path)[-1])) if done else None
        if done:
            busy_s = max(
                busy_s, done[-1].arrive_s + done[-1].people * self.plan.settings.unload_time
            )
        if late_s < 0:
            done = [self._hurried(trip, late_s) for trip in done]
            begun = begun and replace(begun, past=self._hurried(begun.past, late_s))
        ready_s = max(self.at_s, busy_s + late_s)
        return VehicleProgress(
            done=tuple(done), begun=begun, to_come=tuple(to_come), fix=fix, ready_s=ready_s
        )

    def _own_time(self, trips: list[Trip], late_s: int) -> int:
        """The second of the plan that the vehicle has reached."""
        own_s, stops = self.at_s - late_s, [stop for trip in trips for stop in trip.stops]
        if late_s < 0:
            calls = {r.id: call_s(r, self.plan.settings) for r in self.plan.requests}
            unheard = (s.arrive_s - 1 for s in stops if calls[s.id] > self.at_s)
            closed = {f.id for f in self.plan.facilities if f.opens_s > self.at_s}
            not_let_in = (trip.arrive_s - 1 for trip in trips if trip.facility in closed)
            return max(self.at_s, min([own_s, *unheard, *not_let_in]))
        if missed := [s.id for s in stops if own_s < s.arrive_s <= self.revision.at_s and s.people]:
            warn(messages.too_late_for_earlier_stops(trips[0].vehicle, missed))
        return max(own_s, self.revision.at_s)

    def _cut(self, trip: Trip, own_s: int) -> Begun:
        """Within a leg the vehicle is taken to move at an even speed."""
        made = sum(stop.arrive_s <= own_s for stop in trip.stops)
        leg = trip.legs[made]
        from_s, until_s = max(leg.depart_s, leg.resume_s or 0), leg.depart_s + leg.drive_s
        part = min(1.0, max(0.0, (own_s - from_s) / max(1, until_s - from_s)))
        share = leg.resume_share + (1 - leg.resume_share) * part
        driven, ahead = self._parted(polyline.decode(leg.path), share)
        driven_m = round(leg.distance_m * share)
        begins = accumulate((step.distance_m for step in leg.steps), initial=0)
        so_far = Leg(
            depart_s=leg.depart_s,
            drive_s=max(0, own_s - leg.depart_s),
            distance_m=driven_m,
            path=polyline.encode(driven),
            steps=tuple(
                replace(step, distance_m=min(step.distance_m, driven_m - begin))
                for step, begin in zip(leg.steps, begins, strict=False)
                if begin < driven_m
            ),
        )
        legs = (*trip.legs[:made], so_far)
        shape = np.vstack(polyline.decode_many([one.path for one in legs]))
        past = replace(
            trip,
            stops=trip.stops[:made],
            legs=legs,
            osm_nodes=nodes_passed(self.roadmap, trip.osm_nodes, shape[:-1]),
        )
        left_s = max(0, until_s - max(own_s, from_s))
        return Begun(past=past, whole=trip, share=share, ahead=ahead, left_s=left_s)

    def _parted(self, lonlat: Floats, share: float) -> tuple[Floats, Floats]:
        """The shape up to that share of its length, and from there on."""
        local = self.roadmap.local
        xy, along = local.to_metres(lonlat), metres_along(lonlat)
        here = local.to_degrees([np.interp(share * along[-1], along, axis) for axis in xy.T])
        passed = max(1, int(np.searchsorted(along, share * along[-1])))
        return np.vstack([lonlat[:passed], here]), np.vstack([here, lonlat[passed:]])

    def _fix(self, begun: Begun) -> Fix:
        past = begun.past
        shape = np.vstack(polyline.decode_many([leg.path for leg in past.legs]))
        length_m = metres_along(shape)[-1]
        # One that waits for its facility to open stands there, as after a trip.
        is_at_facility = begun.whole and begun.share == 1 and past.stops == begun.whole.stops
        if length_m < _BEHIND_M or is_at_facility:
            return Fix(_lonlat(shape[-1]))
        behind = self._parted(shape, 1 - _BEHIND_M / length_m)[0][-1]
        is_at_stop = bool(past.stops) and not past.legs[-1].distance_m
        may_turn = is_at_stop and self.plan.settings.stop_side == "any"
        return Fix(_lonlat(shape[-1]), _lonlat(behind), may_turn)

    def _hurried(self, trip: Trip, late_s: int) -> Trip:
        """What the plan has yet to come, but the vehicle has done, is dated now."""
        clock = self.plan.settings.clock

        def dated(second: int) -> int:
            return min(second, max(self.at_s, second + late_s))

        def stop_dated(stop: Stop) -> Stop:
            arrive_s = dated(stop.arrive_s)
            return replace(
                stop,
                arrive_s=arrive_s,
                depart_s=dated(stop.depart_s),
                wait_s=arrive_s - dated(stop.arrive_s - stop.wait_s),
                late_s=max(0, stop.late_s + arrive_s - stop.arrive_s),
                arrive_time=clock.time_at(arrive_s),
            )

        def leg_dated(leg: Leg) -> Leg:
            depart_s, arrive_s = dated(leg.depart_s), dated(leg.depart_s + leg.drive_s)
            resume_s = leg.resume_s and dated(leg.resume_s)
            return replace(leg, depart_s=depart_s, drive_s=arrive_s - depart_s, resume_s=resume_s)

        legs, arrive_s = tuple(map(leg_dated, trip.legs)), dated(trip.arrive_s)
        return replace(
            trip,
            depart_s=dated(trip.depart_s),
            arrive_s=arrive_s,
            wait_s=arrive_s - dated(trip.arrive_s - trip.wait_s),
            overtime_s=max(0, trip.overtime_s + arrive_s - trip.arrive_s),
            depart_time=clock.time_at(dated(trip.depart_s)),
            arrive_time=clock.time_at(arrive_s),
            drive_s=sum(leg.drive_s for leg in legs),
            stops=tuple(map(stop_dated, trip.stops)),
            legs=legs,
        )


def _was_resumed(trip: Trip) -> bool:
    return any(leg.resume_s is not None for leg in trip.legs)


def _lonlat(point: Floats) -> LonLat:
    return float(point[0]), float(point[1])
