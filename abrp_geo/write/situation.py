"""`situation.html`: one page for a shift handover."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from abrp_geo import messages
from abrp_geo.clock import duration_text
from abrp_geo.incident.parts import Part
from abrp_geo.incident.state import State, state_of
from abrp_geo.messages import Message
from abrp_geo.model.events import Report
from abrp_geo.model.inputs import Request
from abrp_geo.model.places import position_text
from abrp_geo.model.plan import FOLLOW_UP_CAUSES, PlanData
from abrp_geo.model.stored_messages import instruction_of
from abrp_geo.write.progress import STATES, certainty, head_count, in_words
from abrp_geo.write.riders import Riders, beds_taken
from abrp_geo.write.templates import render
from abrp_geo.write.wording import Lookup, address_text, counted, is_follow_up, needs_rescue
from abrp_geo.write.zone_text import CLEARANCE_NOTE, later_closure_lines, zone_rows

# The lines of print that the lists share, and those that each list gets before any gets more.
_LINES, _LINES_FOR_EACH = 40, 4
# The lists, the most urgent first, and the lines that a row of each takes as a rule.
_LINES_IN_A_ROW = {
    "follow_ups": 1,
    "miscounts": 1,
    "unserved": 2,
    "zones": 1,
    "facilities": 1,
    "vehicles": 2,
    "reports": 1,
}
_IDS_ABOARD = 5

Row = dict[str, Any]


def situation_html(plan: PlanData, script_address: str = "") -> str:
    """Return the page. A list that is too long for it has the rest folded away.

    The desk allows no script within a page, so it gives the address of `situation.js`.
    """
    lookup, state = Lookup(plan), state_of(plan)
    parts = lookup.progress.projection.parts
    follow_ups = [part for part in parts if part.state in FOLLOW_UP_CAUSES]
    unserved = [entry for entry in plan.unserved if not is_follow_up(entry)]
    lists: dict[str, list[Any]] = {
        "follow_ups": follow_ups,
        "miscounts": lookup.progress.projection.miscounts,
        "unserved": sorted(unserved, key=lambda entry: not needs_rescue(entry)),
        "zones": _zones(lookup),
        "facilities": sorted(_facilities(lookup, state), key=lambda row: -row["people"]),
        "vehicles": sorted(_vehicles(lookup, state), key=lambda row: row["rank"]),
        "reports": sorted(state.reports, key=lambda report: report.at_s)[::-1],
    }
    return render(
        "situation.html",
        lookup=lookup,
        script_address=script_address,
        revision=state.revision,
        date=plan.settings.clock.time_at(state.revision.at_s),
        states=STATES,
        counts=head_count(parts),
        follow_up_people=sum(part.people.total for part in follow_ups),
        unserved_people=sum(entry.people for entry in unserved),
        lists=lists,
        shown=_rows_shown({name: len(rows) for name, rows in lists.items()}),
        clearance_note=CLEARANCE_NOTE,
        later_closures=later_closure_lines(lookup),
        in_words=in_words,
        where=_where,
        slip=_slip,
        riders=Riders,
        needs_rescue=needs_rescue,
    )


def _rows_shown(lengths: dict[str, int]) -> dict[str, int]:
    """Share the page among the lists: a few lines for each, and the rest by urgency."""
    shown, left = dict.fromkeys(lengths, 0), _LINES
    for most_lines in (_LINES_FOR_EACH, _LINES):
        for name, lines in _LINES_IN_A_ROW.items():
            rows = min(lengths[name] - shown[name], min(most_lines, left) // lines)
            shown[name] += rows
            left -= rows * lines
    return shown


def _zones(lookup: Lookup) -> list[Row]:
    """Return each zone's planned times, with how many are still waiting in it."""
    waiting = Counter[str]()
    for part in lookup.progress.projection.parts:
        imposed = lookup.requests[part.id].imposed
        if imposed and part.state in ("waiting", *FOLLOW_UP_CAUSES) and not part.beside:
            waiting.update(dict.fromkeys(imposed.zones, part.people.total))
    return [row._asdict() | {"waiting": waiting[row.zone]} for row in zone_rows(lookup)]


def _facilities(lookup: Lookup, state: State) -> Iterator[Row]:
    """Yield each facility's people, and the beds that the whole plan leaves free."""
    parts, taken = defaultdict(list), defaultdict[str, int](int)
    for part in lookup.progress.projection.parts:
        parts[part.facility].append(part)
    for trip in lookup.plan.trips:
        taken[trip.facility] += beds_taken(trip, lookup.facilities[trip.facility])
    for facility in lookup.plan.facilities:
        counts = head_count(parts[facility.id])
        yield {
            "name": lookup.facility_names[facility.id],
            "is_closed": facility.id in state.closed,
            "confirmed": counts["arrived", True],
            "assumed": counts["arrived", False],
            "people": counts.total(),
            "beds": facility.beds,
            "taken": taken[facility.id],
        }


def _vehicles(lookup: Lookup, state: State) -> Iterator[Row]:
    """Yield what is known of each vehicle. By `rank`, those in trouble come first."""
    plan, progress = lookup.plan, lookup.progress
    orders = {own.id: _next_step(instruction_of(own)) for own in state.revision.vehicles}
    with_it: dict[str, list[Part]] = defaultdict(list)
    for part in progress.projection.parts:
        if part.state == "aboard" or part.beside:
            with_it[part.beside or part.vehicle].append(part)
    trips_left = defaultdict(list)
    for trip in plan.trips:
        if not progress.is_over(trip):
            trips_left[trip.vehicle].append(trip)
    for name in lookup.vehicles:
        parts, trips = with_it[name], trips_left[name]
        ids = list(dict.fromkeys(part.id for part in parts))
        trouble = ""
        if name in state.out_of_service:
            trouble = "broken down" if name in state.broken_down else "out of service"
        elif any(part.is_adrift for part in parts):
            trouble = "cannot unload"
        order = orders.get(name, "")
        if trips and trips[0].stops and not plan.revision:
            first = trips[0].stops[0]
            order = f"First stop: {first.id}, {lookup.when(first.arrive_s)}."
        yield {
            "id": name,
            "rank": (not trouble, not parts, not trips),
            "trouble": trouble,
            "work": f"{counted(len(trips), 'trip')} left" if trips else "no trip left",
            "aboard": certainty(parts),
            "is_beside": any(part.beside for part in parts),
            "ids": ", ".join(ids[:_IDS_ABOARD]) + (" …" if len(ids) > _IDS_ABOARD else ""),
            "heard": progress.projection.heard.get(name),
            "order": order,
        }


def _next_step(order: Message) -> str:
    """Return the sentence of an order that says where to go. The whole can fill a paragraph."""
    sentences = order.items("sentences") if order.is_a(messages.sentences) else (order,)
    first, *rest = [one for one in sentences if one != messages.disregard_last_change()] or [order]
    return f"{first} …" if rest else str(first)


def _where(request: Request) -> str:
    """Return a request's address or, failing that, its position."""
    position = "" if request.lat is None else position_text(request.lat, request.lon or 0)
    return address_text(request) or position


def _slip(report: Report) -> str:
    """Say by how much a reported time differs from the plan's, if by a minute or more."""
    if report.planned_s is None or not report.is_timed:
        return ""
    late_s = report.at_s - report.planned_s
    if abs(late_s) < 60:
        return ""
    return f"{duration_text(abs(late_s))} {'late' if late_s > 0 else 'early'}"
