"""A standing plan in words and tables, for the terminal and for the report."""

from collections import Counter

from abrp_geo.clock import duration_text
from abrp_geo.model.plan import NO_BED_CAUSES, PlanData
from abrp_geo.model.standing import CriticalRoad, Fleet, Shelter, StandingData
from abrp_geo.write.brief import Brief, percent, target_text, timing_assumptions
from abrp_geo.write.terminal_text import printable, table
from abrp_geo.write.wording import Lookup, counted, people_text
from abrp_geo.write.zone_text import zones_text

Rows = list[list[str]]

_MOST_NAMED = 8


def standing_brief(data: StandingData, plan: PlanData) -> Brief:
    """Return the answers to the council's four questions, and what they rest on."""
    answers = [_fleet_answer(data, plan), _points_answer(data, plan), _shelters_answer(data)]
    return Brief(
        [*answers, _roads_answer(data)], data.place, data.made_on, _assumptions(data, plan)
    )


def _fleet_answer(data: StandingData, plan: PlanData) -> str:
    fleet = next(one for one in data.fleets if one.vehicles == data.vehicles)
    buses = f"{counted(data.vehicles, 'bus', 'buses')} of {plan.vehicles[0].capacity} seats"
    target, last = target_text(data.deadline_s), duration_text(data.last_arrival_s)
    if data.is_enough:
        return (
            f"{buses} can bring all {people_text(data.people)} to shelter within {target}. "
            f"The last arrives after {last}."
        )
    if not plan.summary.people:
        return f"No fleet is enough: {_unserved_text(plan)}."
    served = people_text(plan.summary.people)
    if fleet.is_in_time:
        return (
            f"No fleet brings in everyone: {_unserved_text(plan)}. {buses} can bring the other "
            f"{served} to shelter within {target}. The last arrives after {last}."
        )
    faults = [_unserved_text(plan)] if plan.unserved else []
    if fleet.late_people:
        faults.append(f"{people_text(fleet.late_people)} would board after their deadline")
    return (
        f"No fleet of up to {data.fleets[-1].vehicles} buses meets the target of {target}"
        f"{': ' if faults else ''}{', and '.join(faults)}. With {buses}, the last of {served} "
        f"arrives after {last}, and more buses gain little."
    )


def _unserved_text(plan: PlanData) -> str:
    """Count the unserved by why they are."""
    words = dict.fromkeys(NO_BED_CAUSES, "would have no bed") | {
        "no_vehicle": "would fit no bus",
        "off_road": "would be too far from any road of the map",
    }
    counts = Counter[str]()
    for entry in plan.unserved:
        counts[words.get(entry.cause, "cannot be fetched by road")] += entry.people
    return ", and ".join(f"{people_text(count)} {why}" for why, count in counts.most_common())


def _points_answer(data: StandingData, plan: PlanData) -> str:
    used = sum(point.people > 0 for point in data.points)
    text = (
        f"People gather at {counted(used, 'pick-up point')}, and {percent(data.covered_share)} "
        f"have one within a walk of {data.walk_m:g} m."
    )
    if not used:
        text = (
            f"Nobody has a pick-up point within a walk of {data.walk_m:g} m. One needs a named "
            "corner or bus stop, on a road that a bus can drive through."
        )
    at_doors = [f"the other {people_text(data.left_out_people)}"] if data.left_out_people else []
    if data.registered_people:
        at_doors.append(f"{people_text(data.registered_people)} on the register")
    if at_doors:
        proviso = ", as far as they can be served" if plan.unserved else ""
        text += f" A bus goes to the door for {', and for '.join(at_doors)}{proviso}."
    return text


def _shelters_answer(data: StandingData) -> str:
    opened = [shelter for shelter in data.shelters if shelter.is_open]
    names = ", ".join(shelter.name or shelter.id for shelter in opened[:_MOST_NAMED])
    beds = [shelter.beds for shelter in opened if shelter.beds is not None]
    room = counted(sum(beds), "bed") if len(beds) == len(opened) else "no stated limit on beds"
    more = " and others" if opened[_MOST_NAMED:] else ""
    candidates = counted(len(data.shelters), "shelter")
    return f"Open {len(opened)} of {candidates}, with {room}: {names}{more}."


def _roads_answer(data: StandingData) -> str:
    if not data.critical_roads:
        return "No single road was found whose loss would cut anyone off or delay them."
    worst = data.critical_roads[0]
    slowest = max(data.critical_roads, key=lambda road: road.total_delay_s)
    text = f"The road that matters most is {_road_name(worst)}: {_loss_text(worst, data)}."
    if slowest is not worst and slowest.total_delay_s:
        text += f" The costliest detour is for {_road_name(slowest)}: {_loss_text(slowest, data)}."
    return text


def _road_name(road: CriticalRoad) -> str:
    """Name a road with its place. Most places name the road themselves."""
    name = (
        road.where
        if road.where.startswith(road.name)
        else f"{road.name}, by {road.where.removesuffix(f', {road.name}')}"
    )
    return f"the bridge on {name}" if road.is_bridge else name


def _shelters_cut_off(road: CriticalRoad, data: StandingData) -> str:
    return ", ".join(s.name or s.id for s in data.shelters if s.id in road.facilities_cut_off)


def _loss_text(road: CriticalRoad, data: StandingData) -> str:
    parts = []
    if road.people_cut_off:
        parts.append(f"cut off {people_text(road.people_cut_off)}")
    if road.facilities_cut_off:
        parts.append(f"cut off the shelter {_shelters_cut_off(road, data)}")
    if road.people_without_a_bed:
        parts.append(f"leave {people_text(road.people_without_a_bed)} with no bed")
    elif road.people_delayed:
        each = duration_text(road.total_delay_s / road.people_delayed)
        parts.append(f"delay {people_text(road.people_delayed)} by {each} on average")
    return f"its loss would {', and '.join(parts)}"


def _assumptions(data: StandingData, plan: PlanData) -> list[str]:
    zones = list(plan.summary.by_zone)
    area = "the area"
    if zones:
        area = f"the zone {zones[0]}" if len(zones) == 1 else f"the {len(zones):,} zones"
    roads = "All roads are open."
    if plan.closures:
        roads = f"The roads of {counted(len(plan.closures), 'closure')} are closed or slowed."
    if plan.roads and plan.roads.date:
        roads += f" The map is of {plan.roads.date}."
    return [
        f"{percent(data.share).capitalize()} of those who live in {area} need a bus. Their homes "
        "are made up: the people of each cell are spread along its streets.",
        "Everyone sets off at the order, and walks to the nearest pick-up point. A bus leaves "
        "there only once all can have come.",
        "The buses stand ready at the shelters when the first order is given, from which all "
        "times count.",
        *timing_assumptions(plan.settings),
        roads,
        "Each fleet's times are those of one routed plan, with no margin for mishaps.",
    ]


def proof_lines(data: StandingData) -> list[str]:
    """Say how good the choices of points and shelters are proven to be."""
    lines = []
    if proof := data.points_proof:
        if not proof.gap and data.most_points is None:
            lines.append("No fewer points cover the same people. This is proven.")
        elif not proof.gap:
            lines.append("No other choice of so many points covers more people. This is proven.")
        elif data.most_points is None:
            lines.append(
                f"The number of points is not proven to be the least. At least {proof.bound:,.0f} "
                f"are needed: a gap of {percent(proof.gap)}."
            )
        else:
            lines.append(
                f"These points cover {people_text(round(proof.value))}, and no {data.most_points} "
                f"can cover more than {proof.bound:,.0f}: a gap of {percent(proof.gap)}."
            )
    if proof := data.shelters_proof:
        verdict = f"within a gap of {percent(proof.gap)}" if proof.gap else "which is proven"
        lines.append(
            f"These shelters give the shortest drives for which the beds suffice, {verdict}."
        )
    lines.append("The fleet is the smallest for which a plan was found. That is not a proof.")
    return lines


def fleet_rows(data: StandingData) -> Rows:
    """Return the table of fleets, with its header first."""

    def verdict(fleet: Fleet) -> str:
        if fleet.is_in_time:
            return "yes"
        if (over_s := fleet.last_arrival_s - data.deadline_s) > 0:
            return f"no: {duration_text(over_s)} over"
        if fleet.late_people:
            return f"no: {fleet.late_people:,} board late"
        return f"no: {fleet.unserved_people:,} unserved"

    rows = [["Buses", "Clearance", "Last arrival", "Mean wait", "In time"]]
    for fleet in data.fleets:
        times = (fleet.clearance_s, fleet.last_arrival_s, fleet.mean_wait_s)
        rows.append([str(fleet.vehicles), *map(duration_text, times), verdict(fleet)])
    return rows


def shelter_rows(data: StandingData) -> Rows:
    """Return the table of candidate shelters, with its header first."""

    def row(shelter: Shelter) -> list[str]:
        opens = "yes" if shelter.is_open else f"no: {shelter.problem}" if shelter.problem else "no"
        beds = "no limit" if shelter.beds is None else f"{shelter.beds:,}"
        return [shelter.name or shelter.id, opens, beds, f"{shelter.people:,}"]

    in_order = sorted(data.shelters, key=lambda shelter: not shelter.is_open)
    return [["Shelter", "Opens", "Beds", "People"], *map(row, in_order)]


def point_rows(data: StandingData) -> Rows:
    """Return the table of pick-up points, with its header first."""
    rows = [["Point", "Where", "People", "Mean walk", "Longest"]]
    for point in data.points:
        where = f"{point.name} (problem: {point.problem})" if point.problem else point.name
        walks = (
            f"{m} m" if point.people else "-" for m in (point.mean_walk_m, point.longest_walk_m)
        )
        rows.append([point.id, where, f"{point.people:,}", *walks])
    return rows


def road_rows(data: StandingData) -> Rows:
    """Return the table of critical roads, with its header first."""
    rows = [["No.", "Road", "Cut off", "Delayed", "By, on average", "Last arrival"]]
    for number, road in enumerate(data.critical_roads, 1):
        cut_off = [f"{road.people_cut_off:,}"] if road.people_cut_off else []
        if road.facilities_cut_off:
            cut_off.append(f"shelter {_shelters_cut_off(road, data)}")
        if road.people_without_a_bed:
            cut_off.append(f"{road.people_without_a_bed:,} beds short")
        each = (
            duration_text(road.total_delay_s / road.people_delayed) if road.people_delayed else "-"
        )
        last = "-" if cut_off else duration_text(road.last_arrival_s)
        delayed = f"{road.people_delayed:,}" if road.people_delayed else "-"
        rows.append([str(number), _road_name(road), ", ".join(cut_off) or "-", delayed, each, last])
    return rows


def standing_text(data: StandingData, plan: PlanData) -> str:
    """Return the answers, the tables of fleets, zones, shelters and roads, and the assumptions."""
    brief = standing_brief(data, plan)
    parts = [
        "\n".join(brief.answers),
        table(fleet_rows(data), left=0),
        zones_text(Lookup(plan)),
        table(shelter_rows(data), left=2),
        table(road_rows(data), left=2) if data.critical_roads else "",
        "\n".join(proof_lines(data)),
        brief.assumptions_text(),
    ]
    return printable("\n\n".join(filter(None, parts)))
