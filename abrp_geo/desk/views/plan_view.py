"""A plan as the page shows it: the map's data, what can be changed, and what must be told."""

from collections import Counter
from dataclasses import replace
from typing import Any

from abrp_geo import messages
from abrp_geo.api.revisions import delays_against, moves_worth_a_call
from abrp_geo.clock import duration_text
from abrp_geo.desk.todo import booking_text
from abrp_geo.desk.wording import RECOMMENDED, DeskRenderer, is_about_needs, news_of, streets_in
from abrp_geo.model.inputs import Request, Vehicle
from abrp_geo.model.plan import Background, PlanData, Revision
from abrp_geo.model.settings import Units
from abrp_geo.model.stored_messages import instruction_of, reason_of, warnings_of
from abrp_geo.write.language import Language
from abrp_geo.write.map_data import map_data
from abrp_geo.write.notices import notices_by_request
from abrp_geo.write.riders import beds_taken
from abrp_geo.write.wording import Lookup, people_text, understood_text


def plan_view(
    plan: PlanData, units: Units, language: Language, renderer: DeskRenderer
) -> dict[str, Any]:
    """Return the document for a plan. Its orders and notices are in the `language`."""
    lookup, revision = Lookup(plan), plan.revision or Revision(number=0, at_s=0, changes=())
    told, cancelled = notices_by_request(Lookup(plan, language), units), set(revision.cancelled)
    shown, renderer = map_data(lookup, units), renderer.naming(plan)
    # These hold for the plan's own time. The page has what the reports say now.
    for trip in shown["trips"]:
        trip["arrived"] = ""
        for stop in trip["stops"]:
            stop["status"] = ""
    for person, entry in zip(shown["unserved"], plan.unserved, strict=True):
        reason = reason_of(entry)
        person |= {"reason": renderer.render(reason), "streets": streets_in(reason)}
    warnings = [w for w in warnings_of(plan) if not w.is_a(messages.list_differs_from_desk)]
    # The user has entered the reports, and seen them since.
    news = [line for line in news_of(plan) if not line.is_a(messages.reports_taken)]
    placed = {facility["id"] for facility in shown["facilities"]}
    return shown | {
        # The streets are sent apart, since they outlast a revision.
        "background": Background(closed=(plan.background or Background()).closed),
        "revision": revision.number,
        "method": plan.settings.method,
        "totals": lookup.headline(),
        "understood": understood_text(plan),
        "smallPrint": lookup.small_print(),
        "warnings": list(map(renderer.render, warnings)),
        "warningCodes": [warning.code for warning in warnings],
        "warningsOnNeeds": list(map(renderer.render, filter(is_about_needs, warnings))),
        "calls": [_call(r, lookup, told[r.id], r.id in cancelled) for r in plan.requests],
        "places": [
            {
                "id": facility.id,
                "name": lookup.facility_names[facility.id],
                "beds": facility.beds,
                "offers": ", ".join(facility.offers),
                "opens": lookup.opens(facility),
                "isClosed": facility.id in revision.closed_facilities,
                "isPlaced": facility.id in placed,
                "arrivals": [
                    (trip.arrive_s, trip.people, beds_taken(trip, facility))
                    for trip in plan.trips
                    if trip.facility == facility.id
                ],
            }
            for facility in plan.facilities
        ],
        "fleet": _fleet(lookup, revision, language),
        "news": list(map(renderer.render, news)),
        **_moves(lookup, revision),
    }


def background_view(background: Background) -> Background:
    """Return the streets and water, without the closed stretches that each plan brings."""
    return replace(background, closed=())


def method_card(plan: PlanData, other: PlanData | None) -> dict[str, Any]:
    """Return the figures on a method's card, and what it costs against the `other` kind of plan."""
    summary, lookup = plan.summary, Lookup(plan)
    figures = [
        ("Mean time to arrive", duration_text(summary.mean_arrival_s)),
        ("Last arrival", lookup.when(summary.last_arrival_s)),
    ]
    if summary.last_admitted_s is not None:
        figures.append(("Last admitted", lookup.when(summary.last_admitted_s)))
    if reds := summary.by_priority.get("red"):
        figures.append(("Reds, mean", duration_text(reds.mean_arrival_s)))
    alarms = {"not served": summary.unserved_people, "picked up late": summary.late_people}
    return {
        "figures": figures if summary.people else [],
        "cost": _cost(plan, other) if other and summary.people else "",
        "alarms": [f"{people_text(count)} {what}" for what, count in alarms.items() if count],
    }


def _cost(plan: PlanData, other: PlanData) -> str:
    """Say who pays for grouping neighbours, or what keeping to the order of calling costs."""
    if plan.settings.method == RECOMMENDED:
        if not (delays := [delay for delay in delays_against(plan, other) if delay >= 60]):
            return "Nobody arrives later than in order of calling."
        people, most = people_text(len(delays)), duration_text(max(delays))
        return f"Later than in order of calling: {people}, by up to {most}."
    if (extra_s := plan.summary.mean_arrival_s - other.summary.mean_arrival_s) < 60:
        return "Keeping to the order of calling costs no time here."
    return f"Keeping to the order of calling costs {duration_text(extra_s)} a person, on average."


def _call(request: Request, lookup: Lookup, message: str, is_cancelled: bool) -> dict[str, Any]:
    fields = ("id", "name", "phone", "notes", "people", "priority", "mobility")
    more = ("wheelchairs", "stretchers", "companions", "party", "destination")
    facts = {name: getattr(request, name) for name in fields}
    facts |= {name: getattr(request, name) for name in more if getattr(request, name)}
    return facts | {
        "needs": ", ".join(request.needs),
        "at": None if request.lat is None else (request.lat, request.lon),
        "address": str(request.address or ""),
        "deadline": lookup.deadline(request.id),
        "message": message,
        "isCancelled": is_cancelled,
    }


def _equipment(vehicle: Vehicle, lookup: Lookup) -> dict[str, Any]:
    """Return a vehicle's places, offers and shift, as its form holds them."""
    fields: dict[str, Any] = {
        "offers": ", ".join(vehicle.offers),
        "until": lookup.shift_end(vehicle),
    }
    if len(vehicle.layouts) > 1:
        fields["layouts"] = "; ".join("+".join(map(str, layout)) for layout in vehicle.layouts)
    elif vehicle.layouts:
        _, fields["wheelchairs"], fields["stretchers"] = vehicle.layouts[0]
    return fields


def _fleet(lookup: Lookup, revision: Revision, language: Language) -> list[dict[str, Any]]:
    plan, states = lookup.plan, {state.id: state for state in revision.vehicles}
    fleet = []
    for vehicle in plan.vehicles:
        own: dict[str, Any] = {"id": vehicle.id, "seats": vehicle.capacity, "status": ""}
        own |= {"about": lookup.vehicle_text(vehicle), "equipment": _equipment(vehicle, lookup)}
        if vehicle.id in revision.out_of_service:
            own["status"] = "broken down" if vehicle.id in revision.broken_down else "stood down"
        if state := states.get(vehicle.id):
            is_new_sheet = state.sheet_revision == revision.number
            has_trips = any(
                trip.vehicle == vehicle.id and trip.arrive_s > revision.at_s for trip in plan.trips
            )
            own |= {
                "instruction": language.render(instruction_of(state)),
                "isRoutine": messages.is_routine(instruction_of(state)),
                "sheetNote": state.sheet_note,
                "mustHear": is_new_sheet or (state.is_halted and not has_trips),
                "mustPrint": is_new_sheet and has_trips,
                "standsAt": None if has_trips or state.lat is None else (state.lat, state.lon),
            }
        fleet.append(own)
    return fleet


def _moves(lookup: Lookup, revision: Revision) -> dict[str, Any]:
    """List the changed bookings that are worth a phone call, and sum up the others."""
    listed = moves_worth_a_call(lookup.plan)
    called = {(move.id, move.new) for move in listed}
    shifted: Counter[str] = Counter()
    for move in revision.moves:
        if move.old and move.new and (move.id, move.new) not in called:
            shifted["people"] += move.new.people
            shifted["most"] = max(shifted["most"], abs(move.new.due_s - move.old.due_s))
    is_noticed = shifted["most"] >= 60
    people, most = people_text(shifted["people"]), duration_text(shifted["most"])
    return {
        "moves": [
            {
                "id": move.id,
                "was": booking_text(move.old, lookup),
                "now": booking_text(move.new, lookup),
            }
            for move in sorted(listed, key=lambda move: bool(move.old and move.new))
        ],
        "shifted": f"For {people}, pick-up shifts by {most} or less." if is_noticed else "",
    }
