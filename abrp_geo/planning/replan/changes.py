"""What a re-plan has changed: in full, and in lines that fit a screen."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from abrp_geo import messages
from abrp_geo.incident.told import bookings_on
from abrp_geo.messages import Message
from abrp_geo.model.plan import FOLLOW_UP_CAUSES, Booking, Move, PlanData, Trip
from abrp_geo.planning.replan.news_lines import news_lines
from abrp_geo.planning.replan.situation import Situation
from abrp_geo.solve.repair.choosing import Revised

# The share of the objective from which a fresh plan is worth mentioning.
_GAIN_WORTH_TELLING = 0.02

# A booking, with whether it is for a wheelchair and whether it is for a stretcher.
_Part = tuple[Booking, tuple[bool, bool]]


def moves_between(old: Iterable[Trip], new: Iterable[Trip]) -> tuple[Move, ...]:
    """List the bookings that differ. The parts of a split group are paired in order of arrival."""
    before, after = _bookings(old), _bookings(new)
    moves = []
    for request_id in dict.fromkeys([*after, *before]):
        for was, now in _by_aids(before[request_id], after[request_id]):
            pairs = _paired([b for b in was if b not in now], [b for b in now if b not in was])
            moves += [Move(id=request_id, old=one, new=other) for one, other in pairs]
    return tuple(moves)


def _by_aids(old: list[_Part], new: list[_Part]) -> Iterator[tuple[list[Booking], list[Booking]]]:
    """Set like against like, if a group is split by mobility in the same way before and after."""
    kinds = {aids for _, aids in old}
    if kinds != {aids for _, aids in new}:
        yield [booking for booking, _ in old], [booking for booking, _ in new]
        return
    for kind in sorted(kinds):
        yield [b for b, aids in old if aids == kind], [b for b, aids in new if aids == kind]


def _paired(
    old: list[Booking], new: list[Booking]
) -> Iterator[tuple[Booking | None, Booking | None]]:
    """Both of a pair are for the same number of people."""
    while old and new:
        people = min(old[0].people, new[0].people)
        yield replace(old[0], people=people), replace(new[0], people=people)
        for own in (old, new):
            own[:1] = [replace(b, people=b.people - people) for b in own[:1] if b.people > people]
    yield from zip_longest(old, new)


def _bookings(trips: Iterable[Trip]) -> dict[str, list[_Part]]:
    bookings = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.arrive_s):
        for stop, booking in bookings_on(trip):
            aids = stop.wheelchairs > 0, stop.stretchers > 0
            bookings[stop.id].append((booking, aids))
    return bookings


def what_changed(
    situation: Situation, plan: PlanData, moves: Sequence[Move], revised: Revised
) -> Iterator[Message]:
    """Yield the lines on the news and on its effects. Orders and call-backs come after them."""
    old, at_s, progress = situation.old, situation.news.at_s, situation.progress.values()
    finished = sum(len(own.done) for own in progress)
    under_way = sum(bool(own.begun and own.begun.whole) for own in progress)
    time = messages.moment(old.settings.clock, at_s)
    yield messages.revision_heading(situation.earlier.number + 1, time, finished, under_way)
    yield from news_lines(situation)
    left_before, left_now = _unserved_people(old), _unserved_people(plan)
    if ids := list(left_now - left_before):
        yield messages.now_unserved(ids)
    no_longer = left_before.keys() - left_now.keys()
    if ids := [move.id for move in moves if move.new and move.id in no_longer]:
        yield messages.now_served(dict.fromkeys(ids))
    if situation.is_afresh:
        yield messages.planned_afresh(plan.method)
    elif revised.is_fresh:
        yield messages.old_trips_no_longer_fit()
    if not plan.summary.people:
        return
    yield messages.arrivals_now_and_before(
        mean=plan.summary.mean_arrival_s,
        old_mean=old.summary.mean_arrival_s,
        last=plan.summary.last_arrival_s,
        old_last=old.summary.last_arrival_s,
    )
    if revised.forgone > _GAIN_WORTH_TELLING:
        yield messages.afresh_would_gain(revised.forgone)


def _unserved_people(plan: PlanData) -> Counter[str]:
    """Count each request's people who are on no trip, apart from the follow-ups."""
    counts: Counter[str] = Counter()
    for entry in plan.unserved:
        if entry.cause not in FOLLOW_UP_CAUSES:
            counts[entry.id] += entry.people
    return counts
