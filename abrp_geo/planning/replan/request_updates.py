"""The requests, with the new, the changed and the cancelled."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

from abrp_geo import messages
from abrp_geo.clock import Clock
from abrp_geo.errors import warn
from abrp_geo.messages import Message
from abrp_geo.messages.message import Definition
from abrp_geo.model.inputs import PRIORITIES, Address, Entry, Request
from abrp_geo.model.plan import PlanData, Revision
from abrp_geo.model.stored_messages import position_problem_of, with_doubt, with_position_problem
from abrp_geo.planning.incident import in_queue_order, rank_of
from abrp_geo.planning.replan.cohorts import Headcount
from abrp_geo.planning.replan.matching import SAME_PLACE_DEGREES, identify
from abrp_geo.planning.replan.news import News

_WORDS = {"lat": "position", "lon": "position", "deadline_s": "deadline", "time": "time of call"}
# Never a change in themselves. The problem follows the position and the address.
_NOT_COMPARED = {"id", "position_problem", "position_problem_message"}
_AIDS = ("wheelchairs", "stretchers")
# What no longer matters once everyone of a request is in.
_BEFORE_ARRIVAL = (
    *("priority", "mobility", *_AIDS, "time", "deadline_s"),
    *("together", "party", "needs", "destination"),
)


class RequestUpdates:
    """Cancelling takes the stranded off `headcount`."""

    def __init__(self, old: PlanData, revision: Revision, news: News, headcount: Headcount) -> None:
        self._clock, self._headcount = old.settings.clock, headcount
        self._gone = headcount.by_request()
        self._by_id = {request.id: request for request in old.requests}
        self.cancelled, self.skipped = dict.fromkeys(revision.cancelled), dict.fromkeys(old.skipped)
        # What this news has changed, in the order in which it came.
        self.added: list[str] = []
        self._updated: list[Message] = []
        self._newly_cancelled: list[str] = []
        self._wanted_again: list[str] = []
        # For each kind of warning, the ids that it is about.
        self._warnings: dict[Definition[...], list[str]] = defaultdict(list)
        waiting = {r.id for r in old.requests if r.everyone.total > self._gone[r.id]}
        waiting -= set(self.cancelled)
        # How many rows only repeat what the plan has.
        self.repeats = 0
        for entry in identify(
            news.requests,
            old.requests,
            self._clock,
            cancelled=self.cancelled,
            waiting=waiting,
            taken=old.skipped,
        ):
            self._take(entry)
        for request_id in news.cancel:
            self._cancel(request_id, is_named=True)
        for warning, ids in self._warnings.items():
            warn(warning(ids))
        self.requests = self._queued(old.requests)

    @property
    def change_count(self) -> int:
        """How many times the news has added, updated, cancelled or restored a request."""
        return len([*self.added, *self._updated, *self._newly_cancelled, *self._wanted_again])

    def changes(self) -> Iterator[Message]:
        """Yield the lines for "What changed"."""
        if self.added:
            yield messages.requests_added(self.added)
        if self._updated:
            yield messages.requests_updated(self._updated)
        if self._newly_cancelled:
            yield messages.requests_cancelled(self._newly_cancelled)
        if self._wanted_again:
            yield messages.requests_wanted_again(self._wanted_again)

    def _warn(self, warning: Definition[...], request_id: str) -> None:
        self._warnings[warning].append(request_id)

    def _take(self, entry: Entry[Request]) -> None:
        new = entry.thing
        is_wanted = entry.status != "out" and new.people > 0
        if new.id not in self._by_id:
            if is_wanted:
                self._by_id[new.id] = new
                self.skipped.pop(new.id, None)
                self.added.append(new.id)
            elif entry.status == "out":
                self._warn(messages.new_requests_left_out, new.id)
            elif "id" in entry.stated or not self.skipped:
                self.skipped[new.id] = None
        elif not is_wanted:
            self._cancel(new.id, is_named=False)
        elif new.id in self.cancelled and entry.status is None:
            self._warn(messages.requests_stay_cancelled, new.id)
        else:
            if new.id in self.cancelled:
                del self.cancelled[new.id]
                self._wanted_again.append(new.id)
            self._update(self._by_id[new.id], entry)

    def _update(self, old: Request, entry: Entry[Request]) -> None:
        new, gone = entry.thing, self._gone[old.id]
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
        moot.update(_BEFORE_ARRIVAL if people <= self._headcount.delivered[old.id] else ())
        if moot & changes.keys():
            self._warn(messages.update_after_pick_up, old.id)
        changes = {n: v for n, v in changes.items() if n not in moot and v != getattr(old, n)}
        if changes:
            fields = (_updated_field(name, getattr(old, name), v) for name, v in changes.items())
            self._updated.append(messages.updated_request(old.id, dict.fromkeys(fields)))
        else:
            self.repeats += 1
        updated = replace(old, **changes, extra=old.extra | new.extra)
        if changes.keys() & {"lat", "lon"}:
            address = new.address or _as_given(old.address)
            updated = replace(updated, lat=new.lat, lon=new.lon, address=address)
            updated = with_position_problem(updated, None)
        elif "address" in changes and old.lat is None:
            updated = with_position_problem(updated, position_problem_of(new))
        self._by_id[old.id] = updated

    def _cancel(self, request_id: str, *, is_named: bool) -> None:
        everyone = self._by_id[request_id].everyone.total
        at_home = 0 if request_id in self.cancelled else everyone - self._gone[request_id]
        rescued = self._headcount.rescue(request_id)
        self._headcount.rescued += Counter({request_id: rescued})
        if rescued and at_home:
            self._warn(messages.only_the_stranded_cancelled, request_id)
        elif rescued or at_home:
            self.cancelled[request_id] = None
        if rescued or at_home:
            self._newly_cancelled.append(request_id)
        elif is_named and request_id not in self.cancelled:
            self._warn(messages.cancelled_after_pick_up, request_id)

    def _queued(self, old: Iterable[Request]) -> tuple[Request, ...]:
        """The old order stands. The others go behind all of their class but the later callers."""
        queue: dict[int, list[Request]] = {rank: [] for rank in range(len(PRIORITIES))}
        others = dict(self._by_id)
        for request in old:
            if (rank_of(new := others[request.id]), new.time) == (rank_of(request), request.time):
                queue[rank_of(new)].append(others.pop(request.id))
        for request in in_queue_order(others.values(), self._clock):
            own = queue[rank_of(request)]
            position = len(own)
            while position and self._called_later(own[position - 1], request):
                position -= 1
            own.insert(position, request)
        return tuple(request for own in queue.values() for request in own)

    def _called_later(self, one: Request, other: Request) -> bool:
        if one.time is None or other.time is None:
            return False
        clock = self._clock
        if isinstance(one.time, datetime) and isinstance(other.time, datetime):
            return clock.unix_s(one.time) > clock.unix_s(other.time)
        if not clock.start and type(one.time) is not type(other.time):
            return False
        return clock.seconds_to(one.time) > clock.seconds_to(other.time)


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


def _updated_field(name: str, old: Any, new: Any) -> Message:
    """Name a field that has changed. Values are shown only where they are not a user's text."""
    if name == "people":
        return messages.updated_people(old, new)
    if name in ("priority", "mobility"):
        return messages.updated_category(name, old or "none", new)
    return messages.updated_field(_WORDS.get(name, name))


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
