"""Find a person, and say in one sentence where they are."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from anyascii import anyascii

from abrp_geo.desk.live import Live
from abrp_geo.desk.wording import DeskRenderer
from abrp_geo.incident.parts import Part
from abrp_geo.incident.snapshot import without_a_trip
from abrp_geo.model.events import Report
from abrp_geo.model.inputs import Request
from abrp_geo.model.stored_messages import reason_of
from abrp_geo.write.progress import states_text
from abrp_geo.write.wording import people_text

_MOST_FOUND, _MOST_CLAUSES = 12, 2
# Fewer digits than this are a house number, and not a part of a phone number.
_PHONE_DIGITS = 4
# About 100 m of latitude.
_SAME_PLACE_DEGREES = 0.001


def label_of(request: Request) -> str:
    """Return a request's id and its name."""
    return request.id if request.name in ("", request.id) else f"{request.id} {request.name}"


def people_view(live: Live, text: str, now_s: int, renderer: DeskRenderer) -> dict[str, Any]:
    """Return the first requests that fit a search, each with its sentence, and how many do."""
    found = sorted(_found(live.state.requests.values(), text), key=lambda one: one.id != text)
    parts: dict[str, list[Part]] = {request.id: [] for request in found[:_MOST_FOUND]}
    for part in live.at(now_s).parts:
        if part.id in parts:
            parts[part.id].append(part)
    people = [
        {
            "id": request.id,
            "label": label_of(request),
            "about": " · ".join(filter(None, (request.phone, str(request.address or "")))),
            "sentence": sentence(live, parts[request.id], renderer, now_s),
            "states": sorted({part.state for part in parts[request.id]}),
            "mayBeAtHome": any(map(may_be_at_home, parts[request.id])),
        }
        for request in found[:_MOST_FOUND]
    ]
    return {"people": people, "total": len(found)}


def may_be_at_home(part: Part) -> bool:
    """Tell whether people still wait, or are only assumed to have been picked up."""
    return part.state == "waiting" or not (part.is_confirmed or part.report)


def _found(requests: Iterable[Request], text: str) -> Iterator[Request]:
    """Yield the requests that hold every word of the text, or whose phone holds its digits."""
    words = _words(text)
    # A number may be given with the code of its country, or with a 0 in its place.
    digits = "" if re.search(r"[^\W\d]", text) else re.sub(r"\D", "", text).lstrip("0")
    for request in requests:
        facts = (request.id, request.name, request.phone, request.party, *request.needs)
        own = " ".join("".join(_words(str(fact))) for fact in (*facts, request.address or ""))
        phone = re.sub(r"\D", "", request.phone).lstrip("0")
        shorter, longer = sorted((digits, phone), key=len)
        is_phone = len(shorter) >= _PHONE_DIGITS and shorter in longer
        if request.id == text or is_phone or (words and all(word in own for word in words)):
            yield request


@lru_cache(maxsize=200_000)
def _words(text: str) -> tuple[str, ...]:
    """Split a text into words without accents, case or punctuation."""
    words = (re.sub(r"\W", "", anyascii(word).lower()) for word in re.split(r"[\s,]+", text))
    return tuple(filter(None, words))


def namesakes(request: Request, others: Iterable[Request]) -> list[Request]:
    """Return the other requests at the same place, where one name is part of the other."""
    name = set(_words(request.name))

    def has_name(other: Request) -> bool:
        own = set(_words(other.name))
        return bool(name and own) and (name <= own or own <= name)

    return [o for o in others if o.id != request.id and has_name(o) and _is_at(o, request)]


def _is_at(one: Request, other: Request) -> bool:
    if one.address and other.address and _words(one.address.line) == _words(other.address.line):
        return True
    pairs = ((one.lat, other.lat), (one.lon, other.lon))
    return all(
        a is not None and b is not None and abs(a - b) <= _SAME_PLACE_DEGREES for a, b in pairs
    )


def sentence(live: Live, parts: Sequence[Part], renderer: DeskRenderer, now_s: int) -> str:
    """Say where the people of one request are, and whether that is confirmed."""
    if len(parts) > _MOST_CLAUSES:
        return _summary(live, parts)
    clauses = []
    for part in parts:
        clause = _clause(live, part)
        if part.is_without_a_trip:
            entries = without_a_trip(live.state, live.at(now_s))
            reason = reason_of(next(entry for entry in entries if entry.id == part.id))
            clause += f"; NOT SERVED: {renderer.render(reason).rstrip('.')}"
        clauses.append(f"{people_text(part.people.total)} {clause}" if parts[1:] else clause)
    text = "; ".join(clauses)
    return f"{text[:1].upper()}{text[1:]}."


def _summary(live: Live, parts: Sequence[Part]) -> str:
    """Count a large group's people by state, and say when the next vehicle comes for them."""
    text = f"Of {people_text(sum(part.people.total for part in parts))}: {states_text(parts)}"
    if unserved := sum(p.people.total for p in parts if p.is_without_a_trip):
        text += f"; {unserved} of them NOT SERVED"
    booked = (part for part in parts if part.state == "waiting" and part.facility)
    if due := [(live.lookup.due_s(part) or 0, part.vehicle) for part in booked]:
        second, vehicle = min(due)
        text += f"; {vehicle} is due next, at {live.lookup.when(second)}"
    return f"{text}."


def _clause(live: Live, part: Part) -> str:
    when, facility = live.lookup.when, live.lookup.facility_names.get(part.facility)

    def time(report: Report | None, planned_s: int | None) -> str:
        if report and report.is_timed:
            return f"at {when(report.at_s)}"
        return f"at about {when(report.at_s if report else planned_s or 0)}"

    match part.state:
        case "cancelled":
            return "cancelled: no vehicle comes"
        case "no_answer" | "refused":
            what = "did not answer" if part.state == "no_answer" else "refused to leave"
            return f"{what} {time(part.report, None)}: follow up"
        case "arrived":
            where = f"at {facility} {time(part.arrival, part.arrive_s)} on {part.vehicle}"
            if part.is_confirmed:
                return f"arrived {where}, confirmed"
            unsure = "the arrival" if part.report else "that they boarded"
            return f"assumed to have arrived {where}, but nobody has confirmed {unsure}"
        case "aboard":
            boarded = f"boarded {part.vehicle} {time(part.report, part.pickup_s)}"
            due = f", and due at {facility} at {when(part.arrive_s or 0)}" if facility else ""
            if part.is_confirmed:
                return f"{boarded}, confirmed{due}"
            return f"assumed to have {boarded}, not confirmed{due}"
    waiting = f"waiting beside the broken-down {part.beside}" if part.beside else "waiting"
    if not facility:
        return waiting
    due = when(live.lookup.due_s(part) or 0)
    return f"{waiting} for {part.vehicle}, which is due at {due}, to go to {facility}"
