"""The callers who must be rung again. Small slips add up, since they count from the last call."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.incident.told import Bookings, bookings_of, last_told
from abrp_geo.messages import Message
from abrp_geo.model.events import ToldCallers
from abrp_geo.model.plan import FOLLOW_UP_CAUSES, Booking, Move, PlanData
from abrp_geo.model.settings import WALKERS_EARLY_S
from abrp_geo.solve.repair.promises import NOTICEABLE_S


class CallBacks:
    """A revision's moves, set against what each caller was last told.

    `calls` are those that are worth a call. `heard` has the bookings of each request that learns
    something new: by such a call, as a new caller, or from the driver.
    """

    def __init__(self, old: PlanData, new: PlanData) -> None:
        assert new.revision
        self._at_s = new.revision.at_s
        before, after, told = bookings_of(old.trips), bookings_of(new.trips), last_told(old)
        known = {request.id for request in old.requests}
        # Those who are with a vehicle hear from its driver, and follow-ups have their own list.
        at_home = (e for e in new.unserved if not e.vehicle and e.cause not in FOLLOW_UP_CAUSES)
        self._unserved = {entry.id for entry in at_home}
        self._aboard = {(s.id, s.arrive_s) for t in new.trips for s in t.stops if s.aboard}
        by_request = defaultdict(list)
        for move in new.revision.moves:
            by_request[move.id].append(move)

        self.calls: list[Move] = []
        self.heard: Bookings = {}
        self._pairs: list[tuple[str, Booking, Booking]] = []
        self._later = Counter[str]()
        for own_id, changed in by_request.items():
            was, now = told.get(own_id, ()), after.get(own_id, ())
            as_told = dict(zip(map(_trip, before.get(own_id, ())), was, strict=False))
            moves = [replace(move, old=move.old and _as(move.old, as_told)) for move in changed]
            pairs = [(own_id, move.old, move.new) for move in moves if move.old and move.new]
            self._pairs += pairs
            as_told |= {_trip(one): heard for _, heard, one in pairs}
            calls = [m for m in moves if own_id in known and self._needs_call(m, as_told)]
            self.calls += calls
            if not calls:
                now = tuple(_with_old_times(one, _as(one, as_told)) for one in now)
                self._note_slips(pairs)
            if now != was or own_id not in told:
                self.heard[own_id] = now

    def _is_waiting(self, own_id: str, booking: Booking) -> bool:
        return booking.pickup_s >= self._at_s and (own_id, booking.pickup_s) not in self._aboard

    def _needs_call(self, move: Move, as_told: dict[Booking, Booking]) -> bool:
        if move.new is None:
            return move.id in self._unserved
        if not self._is_waiting(move.id, move.new):
            return False
        # More people on a trip that the caller knows of are no news to them.
        return _is_worth_a_call(move.old, move.new) if move.old else _trip(move.new) not in as_told

    def _note_slips(self, pairs: Sequence[tuple[str, Booking, Booking]]) -> None:
        for own_id, told, now in pairs:
            slip_s = now.due_s - told.due_s
            if self._is_waiting(own_id, now) and slip_s >= 60:
                self._later[own_id] = max(slip_s, self._later[own_id])

    def lines(self) -> Iterator[Message]:
        """Yield the lines of "What changed" on who moves, whom to ring, and whose time slips."""
        yield self._effects()
        # Those who would otherwise be caught out soonest come first.
        calls = sorted(self.calls, key=lambda m: min(b.due_s for b in (m.old, m.new) if b))
        if calls:
            yield messages.callers_to_ring(dict.fromkeys(move.id for move in calls))
        if late := self._later.most_common():
            yield messages.later_than_told(late[0][1], (own_id for own_id, _ in late))

    def _effects(self) -> Message:
        pairs, groups = [(old, new) for _, old, new in self._pairs], []
        if people := sum(new.people for old, new in pairs if old.vehicle != new.vehicle):
            groups.append(messages.people_on_another_vehicle(people))
        if people := sum(new.people for old, new in pairs if old.point != new.point):
            groups.append(messages.people_from_another_point(people))
        if people := sum(new.people for old, new in pairs if old.facility != new.facility):
            groups.append(messages.people_to_another_facility(people))
        shifted = (new for old, new in pairs if abs(old.due_s - new.due_s) > NOTICEABLE_S)
        if people := sum(booking.people for booking in shifted):
            groups.append(messages.people_at_another_time(people, NOTICEABLE_S))
        return messages.people_moved(groups) if groups else messages.nobody_moved(NOTICEABLE_S)


def moves_worth_a_call(plan: PlanData) -> list[Move]:
    """Return a revision's call-backs, and the moves by which people join or leave its trips."""
    if plan.revision is None:
        return []
    calls, moves = plan.revision.call_backs, plan.revision.moves
    if not any(isinstance(event, ToldCallers) for event in plan.events):
        # Releases 1 and 2 kept no record of what was told.
        calls = tuple(m for m in moves if m.old and m.new and _is_worth_a_call(m.old, m.new))
    listed = {(move.id, move.new) for move in calls}
    return [*(m for m in moves if not (m.old and m.new) and (m.id, m.new) not in listed), *calls]


def _is_worth_a_call(told: Booking, now: Booking) -> bool:
    """Tell whether people who wait must hear of a change. Walkers come only a little early."""
    if (told.vehicle, told.facility, told.point) != (now.vehicle, now.facility, now.point):
        return True
    # The way that they were told is closed.
    if told.walk_m != now.walk_m:
        return True
    earliest_s = -WALKERS_EARLY_S if now.point else -NOTICEABLE_S
    return not earliest_s <= now.due_s - told.due_s <= NOTICEABLE_S


def _trip(booking: Booking) -> Booking:
    """Return what is the same for any number of people on a booking's trip."""
    return replace(booking, people=0)


def _as(booking: Booking, as_told: dict[Booking, Booking]) -> Booking:
    """Return what a booking's people have heard of it."""
    return replace(as_told.get(_trip(booking), booking), people=booking.people)


def _with_old_times(booking: Booking, told: Booking) -> Booking:
    """Return a booking as it is known to people whom nobody rings. They see where they ride to."""
    if (booking.vehicle, booking.facility) != (told.vehicle, told.facility):
        return booking
    return replace(booking, pickup_s=told.pickup_s, queue_s=told.queue_s, arrive_s=told.arrive_s)
