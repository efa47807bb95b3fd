"""How far a plan has come at its own time, and what of that is confirmed or only assumed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import get_args

from abrp_geo import messages
from abrp_geo.incident.parts import Part, PersonState
from abrp_geo.incident.projection import Projection, whereabouts
from abrp_geo.messages import Message
from abrp_geo.model.plan import PlanData, Stop, Trip

STATES: tuple[PersonState, ...] = get_args(PersonState)
_FOLLOW_UPS = {"no_answer": messages.boarding_no_answer, "refused": messages.boarding_refused}


def in_words(code: str) -> str:
    """Return a state or a kind of report as it is printed, such as "no answer"."""
    return code.replace("_", " ")


def head_count(parts: Iterable[Part]) -> Counter[tuple[PersonState, bool]]:
    """Count people by their state, and by whether it is confirmed."""
    counts = Counter[tuple[PersonState, bool]]()
    for part in parts:
        counts[part.state, part.is_confirmed] += part.people.total
    return counts


def certainty(parts: Iterable[Part]) -> str:
    """Count the confirmed and the assumed, such as "3 confirmed, 2 assumed"."""
    counts = Counter[str](confirmed=0, assumed=0)
    for part in parts:
        counts["confirmed" if part.is_confirmed else "assumed"] += part.people.total
    return ", ".join(f"{count:,} {word}" for word, count in counts.items() if count)


def states_text(parts: Sequence[Part]) -> str:
    """Count people by state, such as "4 waiting; 5 aboard (3 confirmed, 2 assumed)"."""
    counts = []
    for state in STATES:
        own = [part for part in parts if part.state == state]
        if people := sum(part.people.total for part in own):
            how_sure = f" ({certainty(own)})" if state in ("aboard", "arrived") else ""
            counts.append(f"{people:,} {in_words(state)}{how_sure}")
    return "; ".join(counts)


class Progress:
    """The projection of a plan, by stop and by trip. In a first plan nothing has happened."""

    def __init__(self, plan: PlanData) -> None:
        self._plan = plan

    @cached_property
    def projection(self) -> Projection:
        """Where everyone is."""
        return whereabouts(self._plan)

    def is_made(self, trip: Trip, stop: Stop) -> bool:
        """Tell whether a stop lies behind its vehicle, by a report or by the plan."""
        return stop.aboard or (trip.vehicle, stop.arrive_s, stop.id) in self._made

    def is_over(self, trip: Trip) -> bool:
        """Tell whether a trip has reached its facility, by a report or by the plan."""
        return (trip.vehicle, trip.arrive_s, None) in self._made

    def at_stop(self, trip: Trip, stop: Stop) -> tuple[PersonState | None, bool]:
        """Return the state of those whom a trip brings in from a stop, and whether it is confirmed.

        The state is None if it brings nobody.
        """
        if not stop.people:
            return None, False
        parts = [
            part
            for part in self._parts.get((trip.vehicle, trip.arrive_s), {}).get(stop.id, ())
            if stop.aboard or part.pickup_s == stop.arrive_s
        ]
        if not parts:
            return "waiting", False
        return parts[0].state, all(part.is_confirmed for part in parts)

    def stop_text(self, trip: Trip, stop: Stop) -> str:
        """Say where a stop's people are, such as "aboard (assumed)". Empty if they still wait."""
        state, is_confirmed = self.at_stop(trip, stop)
        if state in (None, "waiting"):
            return ""
        return f"{state} ({'confirmed' if is_confirmed else 'assumed'})"

    def trip_text(self, trip: Trip) -> str:
        """Say how many of a finished trip's people are confirmed. Empty for any other trip."""
        if not self.is_over(trip):
            return ""
        by_request = self._parts.get((trip.vehicle, trip.arrive_s), {})
        return certainty(part for parts in by_request.values() for part in parts)

    def has_boarded(self, trip: Trip, stop: Stop) -> bool:
        """Tell whether someone has said that a stop's people boarded, or that they arrived."""
        state, is_confirmed = self.at_stop(trip, stop)
        return "boarded" in self._reported(trip, stop) or (is_confirmed and state != "waiting")

    def boarding_notes(self, trip: Trip, stop: Stop) -> list[Message]:
        """Say what is unusual about who boards at a stop. For most stops there is nothing."""
        notes = [_FOLLOW_UPS[kind]() for kind in self._reported(trip, stop) if kind in _FOLLOW_UPS]
        if not stop.people + stop.onward:
            is_cancelled = self._plan.revision and stop.id in self._plan.revision.cancelled
            return notes or [
                messages.boarding_cancelled() if is_cancelled else messages.boarding_nobody()
            ]
        notes = list(map(messages.boarding_of_others, notes))
        if stop.aboard:
            is_sure = self.has_boarded(trip, stop)
            notes.append(messages.boarding_done() if is_sure else messages.boarding_done_assumed())
        if stop.transfer_from:
            notes.append(messages.boarding_at_breakdown(stop.transfer_from))
        if stop.onward:
            notes.append(messages.boarding_onward(stop.onward))
        return notes

    def _reported(self, trip: Trip, stop: Stop) -> list[str]:
        return self._made.get((trip.vehicle, stop.arrive_s, stop.id), [])

    @cached_property
    def _made(self) -> dict[tuple[str, int, str | None], list[str]]:
        """The kinds of report on each visit that is made, by vehicle, second and any request."""
        made: dict[tuple[str, int, str | None], list[str]] = {}
        for vehicle, course in self.projection.courses.items() if self._plan.revision else ():
            for visit in course.visits[: course.made]:
                request = visit.place.id if isinstance(visit.place, Stop) else None
                kinds = made.setdefault((vehicle, visit.arrive_s, request), [])
                kinds += (report.kind for report in visit.reports)
        return made

    @cached_property
    def _parts(self) -> dict[tuple[str, int | None], dict[str, list[Part]]]:
        """The parts by their trip's vehicle and arrival, and then by request."""
        parts: dict[tuple[str, int | None], dict[str, list[Part]]] = defaultdict(dict)
        for part in self.projection.parts if self._plan.revision else ():
            parts[part.vehicle, part.arrive_s].setdefault(part.id, []).append(part)
        return parts
