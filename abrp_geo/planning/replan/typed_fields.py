"""What was typed in at the desk. It is newer than any list, so a list does not overwrite it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeVar

from abrp_geo import messages
from abrp_geo.clock import Clock
from abrp_geo.errors import warn
from abrp_geo.incident.state import differences
from abrp_geo.model.events import Subject
from abrp_geo.model.inputs import Facility, Request, Vehicle

Thing = TypeVar("Thing", Request, Facility, Vehicle)
Owner = tuple[Subject | Literal["closure"], str]

# A fact is a field, or one of these groups of fields that only make sense together.
_GROUPS = {
    "position": (
        *("lat", "lon", "address", "start_facility", "position_problem"),
        *("position_problem_message", "at", "x", "y", "start", "street", "number"),
    ),
    "mobility": ("wheelchairs", "stretchers"),
    "places": ("capacity", "layouts"),
    "beds": ("free_beds",),
}
_FACTS = {name: fact for fact, names in _GROUPS.items() for name in names}


def fact_of(subject: str, name: str) -> str:
    """Return the fact that a field of the model, of a form or of a table belongs to."""
    fact = _FACTS.get(name, name.removesuffix("_s"))
    return "places" if (subject, fact) == ("vehicle", "mobility") else fact


@dataclass(frozen=True)
class TypedFields:
    """The typed facts of each request, facility, vehicle and closure. "status" is one of them."""

    facts: Mapping[Owner, Collection[str]] = field(default_factory=dict)

    def stands(self, owner: Owner, typed: str, listed: str, fact: str = "status") -> bool:
        """Tell whether a fact was typed. If so, warn that the list has another value."""
        is_typed = fact in self.facts.get(owner, ())
        if is_typed:
            warn(messages.list_differs_from_desk(*owner, fact, typed, listed))
        return is_typed

    def kept_in(self, subject: Subject, old: Thing, new: Thing, clock: Clock) -> Thing:
        """Return `new` with the typed facts as `old` has them."""
        kept = {}
        for name in differences(old, new) if (subject, old.id) in self.facts else ():
            fact = fact_of(subject, name)
            typed, listed = (_in_words(thing, fact, name, clock) for thing in (old, new))
            if self.stands((subject, old.id), typed, listed, fact):
                kept[name] = getattr(old, name)
        return replace(new, **kept)


def _in_words(thing: Any, fact: str, name: str, clock: Clock) -> str:
    """Return a fact as a dispatcher would say it. It is the same for each field of a group."""
    if fact == "position":
        position = "" if thing.lat is None else f"{thing.lat:.5f}, {thing.lon:.5f}"
        return ", ".join(filter(None, (str(thing.address or ""), position))) or "none"
    if fact == "mobility":
        who = thing.everyone
        return f"{who.wheelchairs} in wheelchairs, {who.stretchers} on stretchers"
    if fact == "places":
        layouts = "; ".join("+".join(map(str, layout)) for layout in thing.layouts)
        return layouts or f"{thing.capacity} seats"
    value = getattr(thing, name)
    if value in (None, "", ()):
        return "none"
    if name.endswith("_s"):
        return messages.moment(clock, value).text
    return ", ".join(value) if isinstance(value, tuple) else str(value)
