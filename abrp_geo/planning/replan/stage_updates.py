"""The facilities, the fleet and the closures, with the news in them."""

from collections import defaultdict
from collections.abc import Collection, Container, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.messages import Message
from abrp_geo.messages.message import Definition
from abrp_geo.model.inputs import Closure, Entry, Facility, Layout, Vehicle
from abrp_geo.model.plan import PlanData, Revision
from abrp_geo.model.stored_messages import doubt_of
from abrp_geo.planning.incident import with_known_start
from abrp_geo.planning.replan.matching import SAME_PLACE_DEGREES
from abrp_geo.planning.replan.news import News
from abrp_geo.planning.replan.progress import VehicleProgress
from abrp_geo.storage import cache_key

_START = ("lat", "lon", "start_facility")


class StageUpdates:
    """`progress` gains the new vehicles."""

    def __init__(
        self,
        old: PlanData,
        revision: Revision,
        news: News,
        progress: dict[str, VehicleProgress],
        beds_taken: Mapping[str, int],
    ) -> None:
        self._news, self._progress, self._beds_taken = news, progress, beds_taken
        # For each line of "What changed", the items that it lists.
        self._changed: dict[Definition[...], list[str | Message]] = defaultdict(list)
        self.facilities = {facility.id: facility for facility in old.facilities}
        self.closed = dict.fromkeys(revision.closed_facilities)
        self.vehicles = {vehicle.id: vehicle for vehicle in old.vehicles}
        self.out = dict.fromkeys(revision.out_of_service)
        self.broken = dict.fromkeys(revision.broken_down)
        # Whether there is a vehicle or a facility to use that the old plan did not have.
        self.has_new_means = False
        for facility in news.facilities.entries:
            self._take_facility(facility)
        for vehicle in news.vehicles.entries:
            self._take_vehicle(vehicle)
        for name, late_s in news.late.items():
            line = messages.vehicles_behind if late_s >= 0 else messages.vehicles_ahead
            self._changed[line].append(messages.vehicle_off_schedule(name, abs(late_s)))
        for name in news.broken_down:
            self._retire(name, is_broken=True)
        for name in news.out_of_service:
            self._retire(name, is_broken=False)
        self.closures = self._with_closures(old.closures)

    def changes(self) -> list[Message]:
        """Return the lines for "What changed"."""
        return [line(items) for line, items in self._changed.items()]

    def _take_facility(self, entry: Entry[Facility]) -> None:
        new, old = entry.thing, self._known_facility(entry)
        if old is None:
            if entry.status == "out":
                label = messages.by_name(new.name) if new.name else messages.by_id(new.id)
                self._changed[messages.facilities_or_vehicles_left_out].append(label)
                return
            if "id" not in entry.stated and new.id != new.name:
                new = replace(new, id=_free_id("facility-", self.facilities))
            self.facilities[new.id], self.has_new_means = new, True
            self._changed[messages.facilities_added].append(new.id)
            return
        changes = {name: getattr(new, name) for name in entry.stated - {"id"}}
        if new.lat is None and (doubt := doubt_of(new.address)):
            del changes["address"]
            warn(messages.facility_stays_where_it_was(old.id, doubt))
        if _is_near(old, new):
            changes |= {"lat": old.lat, "lon": old.lon}
        if "beds" in changes:
            changes["beds"] = max(changes["beds"], self._beds_taken[old.id])
        new = self.facilities[old.id] = replace(old, **changes, extra=old.extra | new.extra)
        if new.beds is not None and new.beds != old.beds:
            beds = messages.beds_of_facility(old.id, new.beds, new.beds - self._beds_taken[old.id])
            self._changed[messages.beds_updated].append(beds)
        if replace(new, beds=old.beds, extra=old.extra) != old:
            self._changed[messages.facilities_updated].append(old.id)
        if entry.status == "out" and old.id not in self.closed:
            self.closed[old.id] = None
            self._changed[messages.facilities_closed].append(old.id)
        elif entry.status == "in" and old.id in self.closed:
            del self.closed[old.id]
            self.has_new_means = True
            self._changed[messages.facilities_open_again].append(old.id)
        elif entry.status is None and old.id in self.closed:
            warn(messages.facility_stays_closed(old.id))

    def _known_facility(self, entry: Entry[Facility]) -> Facility | None:
        """By its id or, for want of one, by its name or its position."""
        new, known = entry.thing, self.facilities.values()
        if "id" in entry.stated:
            # A facility that was given as a bare position gets its id only now.
            bare = self.facilities.get("facility")
            return self.facilities.get(new.id) or (bare if bare and _is_near(bare, new) else None)
        named = (old for old in known if new.name and new.name in (old.id, old.name))
        near = (old for old in known if _is_near(old, new) and not (old.name and new.name))
        return next(named, None) or next(near, None)

    def _take_vehicle(self, entry: Entry[Vehicle]) -> None:
        source, at_s = self._news.vehicles.source, self._news.at_s
        if "id" not in entry.stated:
            assert entry.where
            raise InputError(messages.vehicle_update_without_id(source, entry.where))
        new = with_known_start(entry.thing, tuple(self.facilities.values()), source)
        if (old := self.vehicles.get(new.id)) is None:
            if entry.status in (None, "in"):
                self.vehicles[new.id], self.has_new_means = new, True
                self._progress[new.id] = VehicleProgress(ready_s=max(at_s, new.ready_s))
                self._changed[messages.vehicles_added].append(new.id)
            else:
                self._changed[messages.facilities_or_vehicles_left_out].append(
                    messages.by_id(new.id)
                )
            return
        self._update_vehicle(old, new, entry.stated)
        if entry.status in ("out", "broken"):
            self._retire(new.id, is_broken=entry.status == "broken")
        elif new.id in self.out:
            if entry.status is None and len(self._news.vehicles.entries) > len(self.out):
                warn(messages.listed_vehicle_back_in_service(source, new.id))
            del self.out[new.id]
            self.broken.pop(new.id, None)
            self.has_new_means = True
            self._changed[messages.vehicles_back_in_service].append(new.id)

    def _update_vehicle(self, old: Vehicle, new: Vehicle, stated: Container[str]) -> None:
        own, at_s = self._progress[old.id], self._news.at_s
        changes = {n: getattr(new, n) for n in ("profile", "offers", "until_s") if n in stated}
        changes |= _updated_places(old, new, stated, self._news.vehicles.source)
        start = {name: getattr(new, name) for name in _START}
        is_moved = "lat" in stated and start != {name: getattr(old, name) for name in _START}
        ready_s = max(at_s, new.ready_s)
        is_repeat = self._news.settings.clock.are_days_apart(old.ready_s, new.ready_s)
        is_timed = "ready_s" in stated and not is_repeat
        is_timed &= ready_s != own.ready_s
        if own.begun and own.begun.whole:
            if is_moved or (is_timed and ready_s > own.ready_s):
                warn(messages.start_of_vehicle_on_a_trip(old.id))
            is_moved = is_timed = False
        if is_moved:
            changes |= start | {"address": new.address}
            own = replace(own, fix=None, begun=None)
        if is_timed:
            unloaded_s = (t.arrive_s + t.people * self._news.settings.unload_time for t in own.done)
            own = replace(own, ready_s=max([ready_s, *unloaded_s]))
            changes["ready_s"] = new.ready_s
        self._progress[old.id], self.vehicles[old.id] = own, replace(old, **changes)
        if self.vehicles[old.id] != old:
            self._changed[messages.vehicles_updated].append(old.id)

    def _retire(self, name: str, *, is_broken: bool) -> None:
        if is_broken and name not in self.broken:
            self.broken[name] = None
            self._changed[messages.vehicles_broken_down].append(name)
        elif name not in self.out:
            self._changed[messages.vehicles_out_of_service].append(name)
        self.out[name] = None

    def _with_closures(self, old: tuple[Closure, ...]) -> tuple[Closure, ...]:
        """A closure is known by its shape. Its id may be no more than a row's number."""
        news = self._news
        if not (news.closures or news.ended or news.reopen):
            return old
        over = {cache_key(c.geometry) for c in news.ended}
        over -= {cache_key(c.geometry) for c in news.closures}
        kept: list[Closure] = []
        numbers, reopened, used = {}, set(), {closure.id for closure in old}
        for closure in old:
            key = cache_key(closure.geometry)
            if key in over or closure.id in news.reopen or closure.name in news.reopen:
                reopened.add(key)
                self._changed[messages.closures_reopened].append(closure.name or closure.id)
            else:
                numbers[key] = len(kept)
                kept.append(closure)
        for new in news.closures:
            if (key := cache_key(new.geometry)) in numbers:
                known = kept[numbers[key]]
                ends_of = known.ends_of if new.ends_of is None else new.ends_of
                updated = replace(known, slowdown=new.slowdown, ends_of=ends_of)
                if updated != known:
                    kept[numbers[key]] = updated
                    self._changed[messages.closures_updated].append(known.name or known.id)
            elif key not in reopened:
                new = replace(new, id=_free_id("closure-", used)) if new.id in used else new
                used.add(new.id)
                kept.append(new)
                self._changed[messages.closures_added].append(_closure_label(new))
        return tuple(kept)


def _updated_places(
    old: Vehicle, new: Vehicle, stated: Container[str], source: str
) -> dict[str, Any]:
    """Return the capacity and the layouts that a row leaves a known vehicle with.

    A new number of seats, wheelchairs or stretchers is the most that any of its layouts has.
    """
    if "layouts" in stated:
        return {"capacity": new.capacity, "layouts": new.layouts}
    capacity, layouts = new.capacity if "capacity" in stated else old.capacity, old.layouts
    if new.layouts and not layouts:
        if capacity is None:
            raise InputError(messages.places_need_seats(source, old.id))
        layouts = (Layout(capacity, 0, 0),)
    given = new.layouts[0] if new.layouts else Layout(capacity or 0, 0, 0)
    for role, place in zip(("capacity", "wheelchairs", "stretchers"), Layout._fields, strict=True):
        if role in stated:
            layouts = _with_most(layouts, place, getattr(given, place))
    layouts = tuple(filter(any, layouts))
    if capacity == 0 and not layouts:
        raise InputError(messages.vehicle_left_without_places(source, old.id))
    if len(old.layouts) > 1 and layouts != old.layouts:
        shown = ["+".join(map(str, layout)) for layout in layouts]
        warn(messages.layouts_adjusted(source, old.id, shown))
    return {"capacity": capacity, "layouts": layouts}


def _with_most(layouts: tuple[Layout, ...], place: str, most: int) -> tuple[Layout, ...]:
    """Give `most` of a place to the layouts that have most of it, and no more to the others."""
    before = max((getattr(layout, place) for layout in layouts), default=0)
    changed = (
        layout._replace(**{place: most}) if getattr(layout, place) >= min(before, most) else layout
        for layout in layouts
    )
    return tuple(dict.fromkeys(changed))


def _closure_label(closure: Closure) -> Message:
    if closure.name:
        return messages.closure_with_id(closure.name, closure.id)
    return messages.by_id(closure.id)


def _is_near(one: Facility, other: Facility) -> bool:
    pairs = ((one.lat, other.lat), (one.lon, other.lon))
    return all(
        a is not None and b is not None and abs(a - b) <= SAME_PLACE_DEGREES for a, b in pairs
    )


def _free_id(prefix: str, used: Collection[str]) -> str:
    return next(f"{prefix}{n}" for n in count(len(used) + 1) if f"{prefix}{n}" not in used)
