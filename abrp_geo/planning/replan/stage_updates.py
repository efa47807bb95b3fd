"""Turn the news of facilities, vehicles and closures into events."""

from collections.abc import Collection, Container, Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.incident.state import State
from abrp_geo.messages import Message
from abrp_geo.model.events import Event, FacilityNews, RoadNews, StatusChange, Subject, VehicleNews
from abrp_geo.model.inputs import Entry, Facility, Layout, Status, Vehicle
from abrp_geo.model.stored_messages import doubt_of
from abrp_geo.planning.incident import with_known_start
from abrp_geo.planning.replan.matching import SAME_PLACE_DEGREES
from abrp_geo.planning.replan.news import News
from abrp_geo.planning.replan.progress import START, VehicleProgress
from abrp_geo.storage import cache_key

_SERVICE = {"in": "in service", "out": "out of service", "broken": "broken down"}


class StageUpdates:
    """The `events` in the news. `progress` must have the vehicles that it lists."""

    def __init__(self, state: State, news: News, progress: Mapping[str, VehicleProgress]) -> None:
        # A row may depend on those before it, so each is recorded at once, in a copy.
        self._state, self._news, self._progress = state.copy(), news, progress
        self._typed, self._clock = news.typed, news.settings.clock
        # The new facilities and vehicles that are not in force.
        self.left_out: list[Message] = []
        for facility in news.facilities.entries:
            self._take_facility(facility)
        for vehicle in news.vehicles.entries:
            self._take_vehicle(vehicle)
        for name in news.broken_down:
            self._retire(name, "broken")
        for name in news.out_of_service:
            self._retire(name, "out")
        self.events: list[Event] = [*self._state.events[len(state.events) :], *self._road_news()]

    def _set_status(self, subject: Subject, name: str, status: Status) -> None:
        at_s = self._news.at_s
        self._state.record(StatusChange(at_s=at_s, subject=subject, name=name, status=status))

    def _take_facility(self, entry: Entry[Facility]) -> None:
        state, new, old = self._state, entry.thing, self._known_facility(entry)
        if old is None:
            if entry.status == "out":
                label = messages.by_name(new.name) if new.name else messages.by_id(new.id)
                self.left_out.append(label)
                return
            if "id" not in entry.stated and new.id != new.name:
                new = replace(new, id=_free_id("facility-", state.facilities))
            state.record(FacilityNews(at_s=self._news.at_s, new=new))
            return
        changes = {name: getattr(new, name) for name in entry.stated - {"id"}}
        if new.lat is None and (doubt := doubt_of(new.address)):
            del changes["address"]
            warn(messages.facility_stays_where_it_was(old.id, doubt))
        if _is_near(old, new):
            changes |= {"lat": old.lat, "lon": old.lon}
        new = replace(old, **changes, extra=old.extra | new.extra)
        if (new := self._typed.kept_in("facility", old, new, self._clock)) != old:
            state.record(FacilityNews(at_s=self._news.at_s, was=old, new=new))
        is_closed = old.id in state.closed
        if entry.status == ("in" if is_closed else "out"):
            words = ("closed", "open") if is_closed else ("open", "closed")
            if not self._typed.stands(("facility", old.id), *words):
                self._set_status("facility", old.id, "in" if is_closed else "out")
        elif entry.status is None and is_closed:
            warn(messages.facility_stays_closed(old.id))

    def _known_facility(self, entry: Entry[Facility]) -> Facility | None:
        """By its id or, for want of one, by its name or its position."""
        new, known = entry.thing, self._state.facilities
        if "id" in entry.stated:
            # A facility that was given as a bare position gets its id only now.
            bare = known.get("facility")
            return known.get(new.id) or (bare if bare and _is_near(bare, new) else None)
        named = (old for old in known.values() if new.name and new.name in (old.id, old.name))
        near = (old for old in known.values() if _is_near(old, new) and not (old.name and new.name))
        return next(named, None) or next(near, None)

    def _take_vehicle(self, entry: Entry[Vehicle]) -> None:
        state, source, at_s = self._state, self._news.vehicles.source, self._news.at_s
        if "id" not in entry.stated:
            assert entry.where
            raise InputError(messages.vehicle_update_without_id(source, entry.where))
        new = with_known_start(entry.thing, tuple(state.facilities.values()), source)
        if (old := state.vehicles.get(new.id)) is None:
            if entry.status in (None, "in"):
                state.record(VehicleNews(at_s=at_s, new=new))
            else:
                self.left_out.append(messages.by_id(new.id))
            return
        new = self._updated_vehicle(old, new, entry.stated)
        if (new := self._typed.kept_in("vehicle", old, new, self._clock)) != old:
            state.record(VehicleNews(at_s=at_s, was=old, new=new))
        retirement = state.out_of_service.get(new.id)
        now, listed = retirement.status if retirement else "in", entry.status or "in"
        if now == listed or self._typed.stands(
            ("vehicle", new.id), _SERVICE[now], _SERVICE[listed]
        ):
            return
        if listed != "in":
            self._retire(new.id, listed)
        else:
            lists_others = len(self._news.vehicles.entries) > len(state.out_of_service)
            if entry.status is None and lists_others:
                warn(messages.listed_vehicle_back_in_service(source, new.id))
            self._set_status("vehicle", new.id, "in")

    def _updated_vehicle(self, old: Vehicle, new: Vehicle, stated: Container[str]) -> Vehicle:
        own, at_s = self._progress[old.id], self._news.at_s
        changes = {n: getattr(new, n) for n in ("profile", "offers", "until_s") if n in stated}
        changes |= _updated_places(old, new, stated, self._news.vehicles.source)
        start = {name: getattr(new, name) for name in START}
        is_moved = "lat" in stated and start != {name: getattr(old, name) for name in START}
        ready_s = max(at_s, new.ready_s)
        is_repeat = self._clock.are_days_apart(old.ready_s, new.ready_s)
        is_timed = "ready_s" in stated and not is_repeat and ready_s != own.ready_s
        if own.begun and own.begun.whole:
            if is_moved or (is_timed and ready_s > own.ready_s):
                warn(messages.start_of_vehicle_on_a_trip(old.id))
            is_moved = is_timed = False
        if is_moved:
            changes |= start | {"address": new.address}
        if is_timed:
            changes["ready_s"] = new.ready_s
        return replace(old, **changes)

    def _retire(self, name: str, status: Status) -> None:
        """Take a vehicle out of service. One that is broken down stays so."""
        retired = self._state.broken_down if status == "broken" else self._state.out_of_service
        if name not in retired:
            self._set_status("vehicle", name, status)

    def _road_news(self) -> Iterator[RoadNews]:
        """Yield what changes of the closures. One is known by its shape, and not by its id."""
        news, old = self._news, self._state.closures.values()
        if not (news.closures or news.ended or news.reopen):
            return
        over = {cache_key(c.geometry) for c in news.ended}
        over -= {cache_key(c.geometry) for c in news.closures}
        kept, reopened = {}, set()
        # An id that has been used stays with its events.
        earlier = [e.was for e in self._state.events if isinstance(e, RoadNews) and e.was]
        used = {closure.id for closure in (*old, *earlier)}
        former_ids = {cache_key(closure.geometry): closure.id for closure in earlier}
        for closure in old:
            key = cache_key(closure.geometry)
            if key in over or closure.id in news.reopen or closure.name in news.reopen:
                reopened.add(key)
                yield RoadNews(at_s=news.at_s, was=closure)
            else:
                kept[key] = closure
        for new in news.closures:
            if known := kept.get(key := cache_key(new.geometry)):
                ends_of = known.ends_of if new.ends_of is None else new.ends_of
                have_begun = known.holds_at(news.at_s) and new.holds_at(news.at_s)
                from_s = known.from_s if have_begun else new.from_s
                kept[key] = replace(known, slowdown=new.slowdown, ends_of=ends_of, from_s=from_s)
                if kept[key] != known:
                    yield RoadNews(at_s=news.at_s, was=known, new=kept[key])
            elif key not in reopened:
                if self._typed.stands(("closure", former_ids.get(key, "")), "reopened", "closed"):
                    continue
                new = replace(new, id=_free_id("closure-", used)) if new.id in used else new
                used.add(new.id)
                yield RoadNews(at_s=news.at_s, new=new)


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


def _is_near(one: Facility, other: Facility) -> bool:
    pairs = ((one.lat, other.lat), (one.lon, other.lon))
    return all(
        a is not None and b is not None and abs(a - b) <= SAME_PLACE_DEGREES for a, b in pairs
    )


def _free_id(prefix: str, used: Collection[str]) -> str:
    return next(f"{prefix}{n}" for n in count(len(used) + 1) if f"{prefix}{n}" not in used)
