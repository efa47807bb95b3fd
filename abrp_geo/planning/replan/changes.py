"""What a re-plan has changed: in full, and in lines that fit a screen."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest

from abrp_geo.clock import duration_text, moment_text
from abrp_geo.messages.message import some_of
from abrp_geo.model.plan import Booking, Move, PlanData, Trip, VehicleState
from abrp_geo.planning.replan.situation import Situation
from abrp_geo.solve.repair.choosing import Revised
from abrp_geo.solve.repair.promises import NOTICEABLE_S

_MOST_VEHICLES_LISTED = 12
# The share of the objective from which a fresh plan is worth mentioning.
_GAIN_WORTH_TELLING = 0.02


def moves_between(old: Iterable[Trip], new: Iterable[Trip]) -> tuple[Move, ...]:
    """The parts of a split group are paired in the order in which they arrive."""
    before, after = _bookings(old), _bookings(new)
    moves = []
    for request_id in dict.fromkeys([*after, *before]):
        was, now = before[request_id], after[request_id]
        pairs = _paired([b for b in was if b not in now], [b for b in now if b not in was])
        moves += [Move(id=request_id, old=one, new=other) for one, other in pairs]
    return tuple(moves)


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


def _bookings(trips: Iterable[Trip]) -> dict[str, list[Booking]]:
    bookings = defaultdict(list)
    for trip in sorted(trips, key=lambda trip: trip.arrive_s):
        for stop in (stop for stop in trip.stops if stop.people):
            booking = Booking(
                people=stop.people,
                vehicle=trip.vehicle,
                facility=trip.facility,
                pickup_s=stop.arrive_s,
                arrive_s=trip.arrive_s,
                point=stop.point.name if stop.point and stop.walk_m else "",
            )
            bookings[stop.id].append(booking)
    return bookings


def what_changed(
    situation: Situation, plan: PlanData, moves: Sequence[Move], revised: Revised
) -> Iterator[str]:
    old, at_s, progress = situation.old, situation.news.at_s, situation.progress.values()
    finished = sum(len(own.done) for own in progress)
    under_way = sum(bool(own.begun and own.begun.whole) for own in progress)
    yield (
        f"Revision {situation.earlier.number + 1}, at {moment_text(old.settings.start, at_s)}. "
        f"Trips: {finished} finished, {under_way} under way."
    )
    served_before = {move.id for move in moves if move.old}
    unserved = [{entry.id for entry in one.unserved} for one in (old, plan)]
    lists = situation.requests.told | situation.stage.told
    lists["Now unserved"] = list(
        dict.fromkeys(
            e.id for e in plan.unserved if e.id not in unserved[0] or e.id in served_before
        )
    )
    no_longer = unserved[0] - unserved[1]
    lists["Now served"] = list(dict.fromkeys(m.id for m in moves if m.new and m.id in no_longer))
    yield from (f"{label}: {some_of(names)}." for label, names in lists.items() if names)
    if situation.requests.repeats:
        yield f"Rows that the plan had already: {situation.requests.repeats:,}."
    if situation.is_afresh:
        yield f"The rest is planned afresh, by {plan.method}."
    elif revised.is_fresh:
        yield "The rest is planned anew, since the old trips no longer fit."
    if not plan.summary.people:
        return
    yield _effects(moves)
    mean, old_mean, last, old_last = (
        duration_text(getattr(one.summary, name))
        for name in ("mean_arrival_s", "last_arrival_s")
        for one in (plan, old)
    )
    yield f"Mean arrival {mean} (was {old_mean}), last {last} (was {old_last})."
    if revised.forgone > _GAIN_WORTH_TELLING:
        yield f"--afresh would gain {revised.forgone:.1%}, but would void most sheets."


def _effects(moves: Sequence[Move]) -> str:
    pairs = [(move.old, move.new) for move in moves if move.old and move.new]
    counts = {
        "on another vehicle": [new for old, new in pairs if old.vehicle != new.vehicle],
        "fetched from another place": [new for old, new in pairs if old.point != new.point],
        "to another facility": [new for old, new in pairs if old.facility != new.facility],
        f"picked up over {duration_text(NOTICEABLE_S)} earlier or later": [
            new for old, new in pairs if abs(old.pickup_s - new.pickup_s) > NOTICEABLE_S
        ],
    }
    parts = [f"{sum(b.people for b in own):,} {label}" for label, own in counts.items() if own]
    if parts:
        return f"People: {', '.join(parts)}. See changes.csv."
    return f"Nobody changes vehicle or facility, or pick-up by over {duration_text(NOTICEABLE_S)}."


def for_the_radio(
    states: Sequence[VehicleState], urgent: Collection[str], number: int
) -> list[str]:
    """Of a large fleet, those who must act at once come first, then those with a new sheet."""
    if len(states) <= _MOST_VEHICLES_LISTED + 1:
        return [_call(state) for state in states]
    ranked = sorted(
        states, key=lambda state: (state.id not in urgent, state.sheet_revision < number)
    )
    listed, rest = ranked[:_MOST_VEHICLES_LISTED], ranked[_MOST_VEHICLES_LISTED:]
    return [
        *(_call(state) for state in listed),
        f"{len(rest):,} more vehicles are in radio.csv: {sum(s.id in urgent for s in rest)} change "
        f"course, {sum(s.sheet_revision == number for s in rest)} need a new sheet.",
    ]


def _call(state: VehicleState) -> str:
    return f"{state.id}: {state.instruction} {state.sheet_note}"
