"""Turn rows of requests, and `--cancel`, into events."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from abrp_geo import messages
from abrp_geo.clock import Clock
from abrp_geo.errors import warn
from abrp_geo.incident.projection import Part, assume
from abrp_geo.incident.state import State
from abrp_geo.messages.message import Definition
from abrp_geo.model.events import Call, Event, Rescue, StatusChange
from abrp_geo.model.inputs import Address, Entry, Request, Status
from abrp_geo.model.plan import FOLLOW_UP_CAUSES
from abrp_geo.model.stored_messages import position_problem_of, with_doubt, with_position_problem
from abrp_geo.planning.replan.matching import SAME_PLACE_DEGREES, identify
from abrp_geo.planning.replan.news import News

# Never a change in themselves. The problem follows the position and the address.
_NOT_COMPARED = {"id", "position_problem", "position_problem_message"}
_AIDS = ("wheelchairs", "stretchers")
# What no longer matters once everyone of a request is in.
_BEFORE_ARRIVAL = (
    *("priority", "mobility", *_AIDS, "time", "deadline_s"),
    *("together", "party", "needs", "destination"),
)


class RequestUpdates:
    """The news of the requests: `additions` at once, and `changes` once the reports are in."""

    def __init__(self, state: State, news: News) -> None:
        self._news, self._typed, self._clock = news, news.typed, state.plan.settings.clock
        self.additions: list[Call] = []
        self.skipped = dict.fromkeys(state.plan.skipped)
        # How many rows only repeat what the plan has.
        self.repeats = 0
        # For each kind of warning, the ids that it is about.
        self._warnings: dict[Definition[...], list[str]] = defaultdict(list)
        self._known_rows: list[Entry[Request]] = []
        self._parts: dict[str, list[Part]] = {}
        self._requests, self._cancelled = dict(state.requests), set(state.cancelled)
        if news.requests.entries:
            parts = assume(state, news.at_s).parts
            for entry in identify(
                news.requests,
                tuple(state.requests.values()),
                self._clock,
                cancelled=self._cancelled,
                waiting={part.id for part in parts if part.state == "waiting" and not part.beside},
                taken=state.plan.skipped,
            ):
                self._sort(entry)

    def changes(self, state: State) -> list[Event]:
        """Return the events for known requests. What can change depends on where people are."""
        events: list[Event] = []
        if self._known_rows or self._news.cancel:
            self._requests, self._cancelled = dict(state.requests), set(state.cancelled)
            self._parts = {request: [] for request in state.requests}
            for part in assume(state, self._news.at_s).parts:
                self._parts[part.id].append(part)
            for entry in self._known_rows:
                events += self._take(entry, state.rescued(entry.thing.id))
            for request_id in self._news.cancel:
                events += self._cancel(request_id, may_be_served=False)
        for warning, ids in self._warnings.items():
            warn(warning(ids))
        return events

    def _warn(self, warning: Definition[...], request_id: str) -> None:
        self._warnings[warning].append(request_id)

    def _sort(self, entry: Entry[Request]) -> None:
        """Add a row that is new, and keep one that is known for later."""
        new = entry.thing
        if new.id in self._requests:
            self._known_rows.append(entry)
        elif entry.status == "out":
            self._warn(messages.new_requests_left_out, new.id)
        elif "id" in entry.stated and self._typed.stands(("request", new.id), "removed", "open"):
            return
        elif new.people:
            self._requests[new.id] = new
            self.skipped.pop(new.id, None)
            self.additions.append(Call(at_s=self._news.at_s, new=new))
        elif "id" in entry.stated or not self.skipped:
            self.skipped[new.id] = None

    def _take(self, entry: Entry[Request], rescued: int) -> Iterator[Event]:
        new = entry.thing
        if entry.status == "out" or not new.people:
            is_waiting = any(part.state == "waiting" for part in self._parts[new.id])
            if not (is_waiting and self._typed.stands(("request", new.id), "open", "cancelled")):
                # A list of calls also closes those that our own vehicles have served.
                yield from self._cancel(new.id, may_be_served=entry.status == "out")
            return
        if new.id in self._cancelled:
            if entry.status is None:
                self._warn(messages.requests_stay_cancelled, new.id)
                return
            if self._typed.stands(("request", new.id), "cancelled", "open"):
                return
            self._cancelled.remove(new.id)
            yield self._status(new.id, "in")
        old = self._requests[new.id].under(None)
        listed = self._updated(old, entry, rescued)
        updated = self._typed.kept_in("request", old, listed, self._clock)
        self._requests[new.id] = updated
        if updated != old:
            yield Call(at_s=self._news.at_s, was=old, new=updated)

    def _updated(self, old: Request, entry: Entry[Request], rescued: int) -> Request:
        """Return the request with as much of the row as can still matter."""
        new, parts = entry.thing, self._parts[old.id]
        gone = rescued + _count(p for p in parts if p.state in ("aboard", "arrived") or p.beside)
        changes = {
            name: getattr(new, name)
            for name in sorted(entry.stated - _NOT_COMPARED)
            if not _is_same(name, getattr(old, name), getattr(new, name), self._clock)
        }
        if "position_problem" in entry.stated and new.lat is None and old.lat is not None:
            warning = messages.old_address_stays if new.address else messages.old_position_stays
            self._warn(warning, old.id)
            changes.pop("address", None)
        changes |= _implied_changes(old, changes, entry.stated)
        listed = replace(old, **changes)
        if (missing := gone - listed.everyone.total) > 0:
            self._warn(messages.more_picked_up_than_listed, old.id)
            restored = min(missing, max(0, old.people - listed.people))
            changes["people"] = listed.people + restored
            changes["companions"] = listed.companions + missing - restored
        people = max(gone, listed.everyone.total)
        moot = {"lat", "lon", "address", "deadline_s"} if people <= gone else set()
        if people <= _count(part for part in parts if part.state == "arrived"):
            moot.update(_BEFORE_ARRIVAL)
        if moot & changes.keys():
            self._warn(messages.update_after_pick_up, old.id)
        changes = {n: v for n, v in changes.items() if n not in moot and v != getattr(old, n)}
        if not changes:
            self.repeats += 1
        elif any(part.state in FOLLOW_UP_CAUSES for part in parts):
            self._warn(messages.follow_ups_stay, old.id)
        updated = replace(old, **changes, extra=old.extra | new.extra)
        if changes.keys() & {"lat", "lon"}:
            address = new.address or _as_given(old.address)
            updated = replace(updated, lat=new.lat, lon=new.lon, address=address)
            return with_position_problem(updated, None)
        if "address" in changes and old.lat is None:
            return with_position_problem(updated, position_problem_of(new))
        return updated

    def _cancel(self, request_id: str, *, may_be_served: bool) -> Iterator[Event]:
        """Cancel the stranded, or else those at home, or else those only assumed to be fetched."""
        parts = self._parts[request_id]
        adrift = _count(part for part in parts if part.is_adrift)
        self._parts[request_id] = parts = [part for part in parts if not part.is_adrift]
        if adrift:
            yield Rescue(at_s=self._news.at_s, request=request_id, people=adrift)
        if request_id in self._cancelled:
            return
        is_at_home = any(part.state in ("waiting", *FOLLOW_UP_CAUSES) for part in parts)
        is_assumed = any(not (p.report or p.is_confirmed) for p in parts)
        if adrift and is_at_home:
            self._warn(messages.only_the_stranded_cancelled, request_id)
        elif adrift or is_at_home:
            self._cancelled.add(request_id)
            yield self._status(request_id, "out")
        elif is_assumed and not may_be_served:
            self._warn(messages.cancelled_though_assumed_aboard, request_id)
            self._cancelled.add(request_id)
            yield self._status(request_id, "out", undoes_pick_ups=True)
        elif not may_be_served:
            self._warn(messages.cancelled_after_pick_up, request_id)

    def _status(self, request_id: str, status: Status, **more: Any) -> StatusChange:
        at_s = self._news.at_s
        return StatusChange(at_s=at_s, subject="request", name=request_id, status=status, **more)


def _count(parts: Iterable[Part]) -> int:
    return sum(part.people.total for part in parts)


def _implied_changes(
    old: Request, changes: dict[str, Any], stated: frozenset[str]
) -> dict[str, Any]:
    """Keep the mobility and the counts of aids in step, where a row changes only one of them."""
    if not stated.intersection(_AIDS):
        return dict.fromkeys(_AIDS, 0) if "mobility" in changes else {}
    if "mobility" in stated:
        has_stretchers = changes.get("stretchers", old.stretchers)
        return {"mobility": "stretcher"} if has_stretchers else {}
    if not changes.keys() & _AIDS:
        return {}
    counts = {name: changes.get(name, getattr(old, name)) for name in _AIDS if name in stated}
    # The count that the row leaves out stands, also where the mobility alone gave it.
    room = max(0, changes.get("people", old.people) - sum(counts.values()))
    counts = {name: min(room, getattr(old.everyone, name)) for name in _AIDS} | counts
    if counts["stretchers"]:
        return counts | {"mobility": "stretcher"}
    return counts | {"mobility": "wheelchair" if counts["wheelchairs"] else "walking"}


def _as_given(address: Address | None) -> Address | None:
    """Once the user has given its position."""
    return address and with_doubt(replace(address, match="given", matched=""), None)


def _is_same(name: str, old: Any, new: Any, clock: Clock) -> bool:
    """A call in a list that is given again is on the day that it was before."""
    if old is None:
        return False
    if name in ("lat", "lon"):
        return bool(abs(old - new) <= SAME_PLACE_DEGREES)
    if name == "address":
        return str(old) == str(new)
    if name == "time":
        return clock.second_of_day(old) == clock.second_of_day(new)
    return bool(old == new)
