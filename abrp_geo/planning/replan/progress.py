"""Where on the roads a vehicle is, given how far it has come along its itinerary."""

from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from abrp_geo.incident.itinerary import as_trip, trip_spans
from abrp_geo.incident.projection import Course
from abrp_geo.incident.state import State, differences
from abrp_geo.model import polyline
from abrp_geo.model.events import VehicleNews
from abrp_geo.model.plan import Leg, Stop, Trip
from abrp_geo.roads.geometry import Floats, metres_along
from abrp_geo.roads.guidance.legs import nodes_passed
from abrp_geo.roads.map.roadmap import RoadMap
from abrp_geo.roads.routing.vehicle_positions import Fix, LonLat
from abrp_geo.write.directions import share_driven

# How far back along its route a vehicle's direction is read.
_BEHIND_M = 1.5
START = ("lat", "lon", "start_facility")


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
    """A vehicle's trips, parted into the past and the future."""

    done: tuple[Trip, ...] = ()
    # Those that ended on the road, before the vehicle was given another start.
    abandoned: tuple[Trip, ...] = ()
    begun: Begun | None = None
    to_come: tuple[Trip, ...] = ()
    # None if it is at the start that the vehicle itself gives.
    fix: Fix | None = None
    # Where it stood, if the news gives it another start.
    moved_from: Fix | None = None
    ready_s: int

    @property
    def left(self) -> list[tuple[Trip, tuple[Stop, ...]]]:
        """Each trip that is not over, with the stops that it has yet to make."""
        trips = [(trip, tuple(s for s in trip.stops if not s.aboard)) for trip in self.to_come]
        if self.begun and self.begun.whole:
            whole = self.begun.whole
            trips.insert(0, (whole, whole.stops[len(self.begun.past.stops) :]))
        return trips


class Tracker:
    """Finds the vehicles of an incident on the map, at the second `at_s`."""

    def __init__(self, state: State, at_s: int, roadmap: RoadMap) -> None:
        self._state, self._at_s, self._roadmap = state, at_s, roadmap
        self._last_seen = {one.id: one for one in state.revision.vehicles}

    def progress(self, vehicle: str, course: Course) -> VehicleProgress:
        """Return a vehicle's progress, with any new start or ready time that the news gives it."""
        own = self._on_its_itinerary(vehicle, course)
        for event in self._state.news:
            if isinstance(event, VehicleNews) and event.was and event.was.id == vehicle:
                changed = differences(event.was, event.new)
                if changed.keys() & START:
                    left = (own.begun.past,) if own.begun else ()
                    own = replace(own, abandoned=(*own.abandoned, *left), moved_from=own.fix)
                    own = replace(own, fix=None, begun=None)
                if "ready_s" in changed:
                    made = (visit.leave_s for visit in course.visits[: course.made])
                    own = replace(own, ready_s=max([self._at_s, changed["ready_s"], *made]))
        return own

    def _on_its_itinerary(self, vehicle: str, course: Course) -> VehicleProgress:
        state, visits, seen = self._state, course.visits, self._last_seen.get(vehicle)
        free_s = seen.ready_s if seen else state.vehicles[vehicle].ready_s
        busy_s = max([course.own_s, *(visit.leave_s for visit in visits[: course.made][-1:])])
        done, halted, to_come = (list[Trip]() for _ in range(3))
        begun = None
        for span in trip_spans(visits):
            trip = as_trip(visits[span.start : span.stop], state.plan.settings.clock)
            is_halted = visits[span[-1]].is_halt
            if span.stop <= course.made:
                (halted if is_halted else done).append(trip)
            elif span.start <= course.made and course.is_under_way:
                begun = self._cut(trip, course.made - span.start, course.own_s)
                begun = replace(begun, whole=None) if is_halted else begun
            elif not is_halted:
                to_come.append(trip)
        is_at_a_halt = course.made and visits[course.made - 1].is_halt and not (begun or to_come)
        is_moved = seen and not seen.is_halted and halted and halted[-1] in state.revision.halted
        if is_at_a_halt and not is_moved:
            begun = Begun(past=halted.pop())

        fix: Fix | None = None
        if begun and begun.whole:
            leg = begun.whole.legs[len(begun.past.stops)]
            stands_s = (leg.resume_s or 0) if self._stands(vehicle, leg, course.own_s) else 0
            fix, free_s = self._fix(begun), min(free_s, stands_s)
        elif begun:
            fix = self._fix(begun)
        elif to_come:
            fix = Fix(_lonlat(polyline.decode(to_come[0].legs[0].path)[0]))
            free_s = min(free_s, to_come[0].depart_s)
        elif done and not (seen and self._was_over(done[-1])):
            fix = Fix(_lonlat(polyline.decode(done[-1].legs[-1].path)[-1]))
        elif seen and seen.lon is not None and seen.lat is not None:
            fix = Fix((seen.lon, seen.lat))
        return VehicleProgress(
            done=tuple(done),
            abandoned=tuple(halted),
            begun=begun,
            to_come=tuple(to_come),
            fix=fix,
            ready_s=max(self._at_s, max(busy_s, free_s) + course.late_s),
        )

    def _was_over(self, trip: Trip) -> bool:
        """Tell whether the last revision had this trip behind it."""
        return trip.arrive_s <= self._state.revision.at_s and trip in self._state.plan.trips

    def _stands(self, vehicle: str, leg: Leg, own_s: int) -> bool:
        """Tell whether a vehicle has come to where a re-plan had it take this leg up again."""
        is_known = any(second >= leg.depart_s for second in self._state.known_s(vehicle))
        return is_known or not leg.resume_share or own_s >= self._state.revision.at_s

    def _cut(self, trip: Trip, made: int, own_s: int) -> Begun:
        """Part a trip where its vehicle is. Within a leg it is taken to move at an even speed."""
        leg = trip.legs[made]
        from_s, until_s = max(leg.depart_s, leg.resume_s or 0), leg.depart_s + leg.drive_s
        if own_s < from_s and not self._stands(trip.vehicle, leg, own_s):
            share = leg.resume_share * max(0, own_s - leg.depart_s) / max(1, from_s - leg.depart_s)
            from_s = leg.depart_s
        else:
            share = share_driven(leg, own_s)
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
            osm_nodes=nodes_passed(self._roadmap, trip.osm_nodes, shape[:-1]),
        )
        left_s = max(0, until_s - max(own_s, from_s))
        return Begun(past=past, whole=trip, share=share, ahead=ahead, left_s=left_s)

    def _parted(self, lonlat: Floats, share: float) -> tuple[Floats, Floats]:
        """Return a shape up to that share of its length, and from there on."""
        local = self._roadmap.local
        xy, along = local.to_metres(lonlat), metres_along(lonlat)
        here = local.to_degrees([np.interp(share * along[-1], along, axis) for axis in xy.T])
        passed = max(1, int(np.searchsorted(along, share * along[-1])))
        return np.vstack([lonlat[:passed], here]), np.vstack([here, lonlat[passed:]])

    def _fix(self, begun: Begun) -> Fix:
        """Return where a trip has brought its vehicle, and which way that faces."""
        past = begun.past
        shape = np.vstack(polyline.decode_many([leg.path for leg in past.legs]))
        length_m = metres_along(shape)[-1]
        # One that waits for its facility to open stands there, as after a trip.
        is_at_facility = begun.whole and begun.share == 1 and past.stops == begun.whole.stops
        if length_m < _BEHIND_M or is_at_facility:
            return Fix(_lonlat(shape[-1]))
        behind = self._parted(shape, 1 - _BEHIND_M / length_m)[0][-1]
        is_at_stop = bool(past.stops) and not past.legs[-1].distance_m
        may_turn = is_at_stop and self._state.plan.settings.stop_side == "any"
        is_at_next_stop = begun.whole is not None and not begun.left_s
        return Fix(_lonlat(shape[-1]), _lonlat(behind), may_turn, is_at_next_stop)


def _lonlat(point: Floats) -> LonLat:
    return float(point[0]), float(point[1])
