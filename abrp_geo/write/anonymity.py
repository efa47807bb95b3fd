"""A copy of a plan that can be shared.

Nothing here searches a sentence for names. Each message is made again from its parameters, and
the type of a parameter says whether it may be shown.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.messages.message import CATALOGUE, Item
from abrp_geo.messages.parameters import Kind
from abrp_geo.messages.stored import restored_lines, texts
from abrp_geo.model import stored_messages as stored
from abrp_geo.model.events import (
    Call,
    Delay,
    Event,
    FacilityNews,
    Report,
    Rescue,
    Retraction,
    RoadNews,
    StatusChange,
    ToldCallers,
    ToldDriver,
    VehicleNews,
)
from abrp_geo.model.inputs import Address, Request
from abrp_geo.model.plan import PlanData, Reading, Revision, Trip, Unserved, VehicleState

HIDDEN = "[hidden]"
# Any other kind of parameter, and any other field of a request, is left out.
_PUBLIC_KINDS = (
    *(Kind.INTEGER, Kind.NUMBER, Kind.DURATION, Kind.CLOCK_TIME, Kind.DAY),
    *(Kind.TERM, Kind.OPTION, Kind.PLACE_NAME),
)
_PUBLIC_FIELDS = (
    *("lat", "lon", "people", "time", "deadline_s", "gather_s", "imposed", "bays"),
    *("priority", "mobility", "wheelchairs", "stretchers", "companions", "together", "walk"),
)
# What an event keeps as it is, besides its id, its time and its cause. `_event` adds its requests.
_PUBLIC_IN_EVENTS: dict[type[Event], tuple[str, ...]] = {
    Call: (),
    FacilityNews: ("was", "new"),
    VehicleNews: ("was", "new"),
    RoadNews: ("was", "new"),
    StatusChange: ("subject", "status", "undoes_pick_ups"),
    Rescue: ("people",),
    Delay: ("vehicle", "seconds"),
    Report: ("kind", "vehicle", "facility", "people", "is_timed", "visit_s", "planned_s"),
    ToldCallers: (),
    ToldDriver: ("vehicle",),
    Retraction: ("event",),
}


def anonymised(plan: PlanData) -> PlanData:
    """Remove evacuees' details, the requests' own columns, and paths. Ids and positions remain."""
    return _Anonymiser(plan).copy()


class _Anonymiser:
    def __init__(self, plan: PlanData) -> None:
        self._plan = plan
        self._aliases = _aliases(plan)
        things: tuple[Any, ...] = (*plan.requests, *plan.facilities, *plan.vehicles, *plan.closures)
        self._known_ids = {thing.id for thing in things}

    def copy(self) -> PlanData:
        plan = self._plan
        copy = replace(
            plan,
            requests=tuple(map(self._request, plan.requests)),
            trips=tuple(map(self._trip, plan.trips)),
            unserved=tuple(map(self._unserved, plan.unserved)),
            skipped=tuple(map(self._alias, plan.skipped)),
            reading=plan.reading and self._reading(plan.reading),
            revision=plan.revision and self._revision(plan.revision),
            events=tuple(map(self._event, plan.events)),
            roads=plan.roads and replace(plan.roads, path=None),
            # That of a user's own catalogue is its path.
            language=plan.language if re.fullmatch(r"[\w-]*", plan.language) else "",
        )
        warnings = stored.warnings_of(plan)
        shown = self._coded(warnings)
        if withheld := sum(warning.is_a(messages.uncoded) for warning in warnings):
            shown = (*shown, messages.warnings_withheld(withheld))
        return stored.with_warnings(copy, shown)

    def _alias(self, own_id: str) -> str:
        return self._aliases.get(own_id, own_id)

    def _message(self, message: Message) -> Message:
        params: dict[str, Item | tuple[Item, ...]] = {}
        for name, (kind, is_list) in CATALOGUE[message.code].parameters.items():
            items = tuple(self._parameter(kind, item) for item in message.items(name))
            params[name] = items if is_list else items[0]
        return Message(message.code, params)

    def _parameter(self, kind: Kind, value: Item) -> Item:
        if isinstance(value, Message):
            return self._message(value)
        if kind == Kind.ID and value in self._known_ids:
            return self._alias(str(value))
        if kind in _PUBLIC_KINDS or (kind == Kind.TEXT_WITH_IDS and not self._aliases):
            return value
        return HIDDEN

    def _coded(self, lines: Iterable[Message]) -> tuple[Message, ...]:
        """Anonymise those that have a code. Of the others nothing would be left."""
        return tuple(self._message(line) for line in lines if not line.is_a(messages.uncoded))

    def _request(self, request: Request) -> Request:
        public = {name: getattr(request, name) for name in _PUBLIC_FIELDS}
        copy = Request(id=self._alias(request.id), **public)
        if request.address and request.address.doubt:
            mark = Address(line="", match=request.address.match)
            copy = replace(copy, address=stored.with_doubt(mark, messages.doubt_withheld()))
        if request.position_problem:
            copy = stored.with_position_problem(copy, messages.position_withheld())
        return copy

    def _event(self, event: Event) -> Event:
        public = ("id", "at_s", "because", *_PUBLIC_IN_EVENTS[type(event)])
        kept: dict[str, Any] = {name: getattr(event, name) for name in public}
        match event:
            case Call(was=was, new=new):
                kept |= {"was": was and self._request(was), "new": new and self._request(new)}
            case StatusChange(subject=subject, name=name):
                kept["name"] = self._alias(name) if subject == "request" else name
            case Report(request=request) | Rescue(request=request):
                kept["request"] = self._alias(request)
            case ToldCallers(bookings=bookings):
                kept["bookings"] = {self._alias(name): own for name, own in bookings.items()}
            case ToldDriver(sheet=sheet):
                kept["sheet"] = tuple((self._alias(name), second) for name, second in sheet)
        return type(event)(**kept)

    def _trip(self, trip: Trip) -> Trip:
        return replace(trip, stops=tuple(replace(s, id=self._alias(s.id)) for s in trip.stops))

    def _unserved(self, entry: Unserved) -> Unserved:
        reason = self._message(stored.reason_of(entry))
        if entry.cause == "no_position":
            reason = messages.position_withheld()
        return stored.with_reason(replace(entry, id=self._alias(entry.id)), reason)

    def _reading(self, reading: Reading) -> Reading:
        guesses = self._coded(restored_lines(reading.guessed, reading.guess_messages))
        doubts = self._coded(restored_lines(reading.doubts, reading.doubt_messages))
        return Reading(
            guessed=texts(guesses),
            guess_messages=guesses,
            left_out=reading.left_out,
            doubts=texts(doubts),
            doubt_messages=doubts,
        )

    def _revision(self, revision: Revision) -> Revision:
        copy = replace(
            revision,
            moves=tuple(replace(move, id=self._alias(move.id)) for move in revision.moves),
            call_backs=tuple(replace(m, id=self._alias(m.id)) for m in revision.call_backs),
            vehicles=tuple(map(self._vehicle, revision.vehicles)),
            rescued={self._alias(own_id): people for own_id, people in revision.rescued.items()},
            halted=tuple(map(self._trip, revision.halted)),
            cancelled=tuple(map(self._alias, revision.cancelled)),
            stranded=tuple(map(self._unserved, revision.stranded)),
        )
        return stored.with_changes(copy, list(map(self._message, stored.changes_of(revision))))

    def _vehicle(self, state: VehicleState) -> VehicleState:
        instruction, note = stored.instruction_of(state), stored.sheet_note_of(state)
        return stored.with_orders(state, self._message(instruction), self._message(note))


def _aliases(plan: PlanData) -> dict[str, str]:
    """Give a number to each id that is a person's name, as a placemark's is, or once was."""
    calls = (event for event in plan.events if isinstance(event, Call))
    logged = [request for call in calls for request in (call.was, call.new) if request]
    ids = dict.fromkeys([*(r.id for r in plan.requests), *plan.skipped, *(r.id for r in logged)])
    names = {request.id for request in (*plan.requests, *logged) if request.id == request.name}
    if names:
        # The plan does not keep these rows' names, but they came from the same file.
        names.update(plan.skipped)
    aliases, taken = {}, set(ids)
    for number, own_id in enumerate(ids, 1):
        if own_id in names:
            alias = f"request-{number}"
            aliases[own_id] = f"{alias}+" if alias in taken else alias
    return aliases
