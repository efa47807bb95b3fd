"""What a driver's sheet says of one trip. After a re-plan, it begins where the vehicle is."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model import polyline
from abrp_geo.model.halts import Halt, halts_of, with_due_times
from abrp_geo.model.places import road_called
from abrp_geo.model.plan import Leg, Step, Stop, Trip
from abrp_geo.model.stored_messages import name_of
from abrp_geo.write.directions import share_driven, split_steps
from abrp_geo.write.flat_map import FlatMap, Points, distances_along
from abrp_geo.write.roadside import sides_of
from abrp_geo.write.shapes import Shapes
from abrp_geo.write.trip_maps import TripMap, TripMaps
from abrp_geo.write.wording import Lookup

# The background's streets are drawn to about a metre.
_ON_A_STREET_M, _NEAR_A_STREET_M = 3, 500
_SIDES = {"left": messages.side_left(), "right": messages.side_right()}


class Drive(NamedTuple):
    """The directions to one halt, or to the facility."""

    steps: tuple[Step, ...]
    # The street from which its first turn is made.
    street_before: str | None = None
    # It begins where the vehicle is at the time of a re-plan.
    is_from_here: bool = False

    @property
    def metres(self) -> int:
        return sum(step.distance_m for step in self.steps)


class Rider(NamedTuple):
    """One request at a halt."""

    stop: Stop
    due_s: int
    side: Message | None


class ShownHalt(NamedTuple):
    """A halt as the sheet shows it."""

    number: int
    halt: Halt
    place: Message
    side: Message | None
    riders: list[Rider]
    # None if the halt lies behind the vehicle, and else with the stops that it has yet to make.
    drive: Drive | None
    to_come: list[Stop]


class Page(NamedTuple):
    """One trip."""

    trip: Trip
    number: int
    halts: list[ShownHalt]
    last_drive: Drive
    facility_street: Message | None
    # As (lon, lat), where the vehicle unloads.
    end: Points
    is_under_way: bool
    # On the first page after a re-plan, where the vehicle is: in words, and as (lon, lat).
    here: tuple[Message, Points] | None
    map: TripMap

    @property
    def metres(self) -> int:
        """How far there is yet to drive."""
        return self.last_drive.metres + sum(
            shown.drive.metres for shown in self.halts if shown.drive
        )


class PageMaker:
    """Makes the pages of one plan's trips."""

    def __init__(self, lookup: Lookup, shapes: Shapes, flat: FlatMap, maps: TripMaps) -> None:
        self._lookup, self._shapes, self._flat, self._maps = lookup, shapes, flat, maps
        self._revision, self._progress = lookup.plan.revision, lookup.progress

    def pages(self, trips: Sequence[Trip]) -> list[Page]:
        """Return a page for each of a vehicle's trips. A finished one keeps only its number."""
        left = [pair for pair in enumerate(trips, 1) if not self._progress.is_over(pair[1])]
        return [
            self._page(trip, number, is_present=bool(self._revision) and number == left[0][0])
            for number, trip in left
        ]

    def _page(self, trip: Trip, number: int, *, is_present: bool) -> Page:
        made = sum(self._progress.is_made(trip, stop) for stop in trip.stops)
        drives = {
            index: Drive(leg.steps if leg.distance_m else ()) for index, leg in enumerate(trip.legs)
        }
        shapes = [self._shapes[leg.path] for leg in trip.legs]
        at_s = self._revision.at_s if self._revision else 0
        if is_present:
            drives[made], shapes[made] = self._rest_of(trip.legs[made], at_s)
        start, end = shapes[made][0], shapes[-1][-1]
        halts = self._halts(trip, made, drives)

        word = self._lookup.language.render
        marked = [
            (str(shown.number), shapes[shown.halt.end - 1][-1]) for shown in halts if shown.drive
        ]
        marked.append((word(messages.map_end()), end))
        if is_present or np.hypot(*self._flat.xy(start) - self._flat.xy(end)) > _ON_A_STREET_M:
            marked.append(
                (word(messages.map_here() if is_present else messages.map_start()), start)
            )
        streets = {step.street for leg in trip.legs[made:] for step in leg.steps}
        return Page(
            trip=trip,
            number=number,
            halts=halts,
            last_drive=drives[len(trip.stops)],
            facility_street=self._street_at(end),
            end=end,
            is_under_way=trip.depart_s < at_s,
            here=(self._street_at(start) or road_called(""), start) if is_present else None,
            map=self._maps.draw(np.vstack(shapes[made:]), marked, streets),
        )

    def _halts(self, trip: Trip, made: int, drives: dict[int, Drive]) -> list[ShownHalt]:
        sides = sides_of(trip, self._flat, self._lookup.plan.settings.drive_on)
        everyone = (
            Rider(stop, due_s, _SIDES.get(side or ""))
            for (stop, due_s), side in zip(with_due_times(trip), sides, strict=True)
        )
        halts = []
        for number, halt in enumerate(halts_of(trip), 1):
            riders, first = list(islice(everyone, len(halt.stops))), max(halt.first, made)
            known = {rider.side for rider in riders if rider.side}
            side = messages.side_both() if len(known) > 1 else next(iter(known), None)
            drive = drives[first] if first < halt.end else None
            to_come = list(trip.stops[first : halt.end])
            halts.append(ShownHalt(number, halt, _place(halt), side, riders, drive, to_come))
        return halts

    def _rest_of(self, leg: Leg, at_s: int) -> tuple[Drive, Points]:
        """Return the directions and the shape of a leg, from where its vehicle is at a second."""
        share, lonlat = share_driven(leg, at_s), polyline.decode(leg.path)
        xy = self._flat.xy(lonlat)
        along = distances_along(xy)
        ahead = min(len(xy) - 1, int(along.searchsorted(share * along[-1], side="right")))
        (east, south), step_m = xy[ahead] - xy[ahead - 1], along[ahead] - along[ahead - 1]
        back = (lonlat[ahead - 1] - lonlat[ahead] + 180) % 360 - 180
        here = lonlat[ahead] + back * (along[ahead] - share * along[-1]) / max(step_m, 1e-9)
        present, steps = split_steps(leg, share) if leg.distance_m else (None, ())
        if present and present.distance_m:
            # A step keeps its first name, though the street may have taken another since.
            name, away_m = self._flat.nearest_street(here)
            onward = Step(
                turn="depart",
                street=name if away_m <= _ON_A_STREET_M else "",
                distance_m=present.distance_m,
                bearing=round(np.degrees(np.arctan2(east, -south))) % 360,
                private=present.private,
            )
            steps = (onward, *steps)
        drive = Drive(steps, present.street if present else None, is_from_here=share > 0)
        return drive, np.vstack([here, lonlat[ahead:]])

    def _street_at(self, lonlat: Points) -> Message | None:
        """Name the street at a point of a route or, if that has no name, the nearest that has."""
        name, away_m = self._flat.nearest_street(lonlat)
        if away_m > _NEAR_A_STREET_M:
            return None
        street = road_called(name)
        return street if away_m <= _ON_A_STREET_M else messages.road_near(street)


def _place(halt: Halt) -> Message:
    """Name a halt by its pick-up point or its street."""
    first = halt.stops[0]
    if halt.point:
        return name_of(halt.point)
    if first.aboard:
        return messages.stop_before_trip()
    return road_called(first.street) if first.street else messages.stop_on_unnamed_road()
