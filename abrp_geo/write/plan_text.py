"""A plan as plain text, for a terminal or `print`."""

from collections.abc import Sequence
from itertools import accumulate
from textwrap import indent

from abrp_geo.clock import duration_text
from abrp_geo.model.halts import halts_of
from abrp_geo.model.plan import Calibration, PlanData, Stop, Trip, Unserved
from abrp_geo.model.settings import call_s
from abrp_geo.write.admission_text import ADMISSION_HEADERS, admission_cells, admission_text
from abrp_geo.write.riders import Riders, everyone_aboard, is_mixed, kinds_text
from abrp_geo.write.terminal_text import printable, table
from abrp_geo.write.wording import (
    WEIGHTS_NOTE,
    Lookup,
    counted,
    how_late,
    is_follow_up,
    method_text,
    needs_rescue,
    people_text,
    trip_numbers,
    understood_text,
)
from abrp_geo.write.zone_text import later_closure_lines, zones_text

_MOST_TRIPS_LISTED = 24
_MOST_PREDICTIONS_LISTED = 8
_MOST_ROWS_LISTED = 100


def plan_text(plan: PlanData) -> str:
    """Return a plan as text, with what a responder needs first.

    That is who is served and when, and what needs attention. The trips and the figures for an
    analyst follow. Doubts about the files come last, where they are not scrolled away.
    """
    lookup = Lookup(plan)
    parts = [
        _outcome(plan, lookup),
        _unserved(plan, lookup),
        _late(plan, lookup),
        "\n".join(f"COUNT DIFFERS: {line}" for line in lookup.miscount_texts()),
        _to_check(plan, lookup),
        _changes(plan),
        _trips(plan, lookup),
        _classes(plan),
        zones_text(lookup),
        _remarks(plan),
        _basis(plan, lookup),
        _analysis(plan),
        "\n".join(f"warning: {doubt}" for doubt in (plan.reading.doubts if plan.reading else ())),
    ]
    return printable("\n\n".join(filter(None, parts)))


def _outcome(plan: PlanData, lookup: Lookup) -> str:
    """Return the lines on who is served, and when."""
    summary = plan.summary
    if not summary.people:
        nobody = "Nobody is brought in." if plan.revision else "Nobody can be served."
        return "\n".join(filter(None, [nobody, lookup.head_count_text()]))
    served = f"{people_text(summary.people)} in {counted(summary.trips, 'trip')}"
    when, by = lookup.when, "by" if plan.settings.start else "within"
    verb = "are in" if summary.last_admitted_s is None else "arrive"
    lines = [
        f"The plan serves {served}, and leaves out {people_text(summary.unserved_people)}."
        if plan.unserved
        else f"The plan serves everyone: {served}.",
        f"90% {verb} {by} {when(summary.p90_arrival_s)}, and 100% {by} "
        f"{when(summary.last_arrival_s)}.",
        f"Mean arrival {duration_text(summary.mean_arrival_s)}, last "
        f"{duration_text(summary.last_arrival_s)}.",
        admission_text(summary),
    ]
    if wait := lookup.mean_wait():
        lines.append(f"Mean wait {wait}, from each call or order to the arrival.")
    if not summary.late_people and any(r.deadline_s is not None for r in plan.requests):
        who = "Everyone who is served" if plan.unserved else "Everyone"
        lines.append(f"{who} is picked up in time{', by the plan' if plan.revision else ''}.")
    return "\n".join(filter(None, [*lines, lookup.head_count_text(), lookup.zone_note()]))


def _to_check(plan: PlanData, lookup: Lookup) -> str:
    """Return the lines on what the user should act on before the vehicles leave."""
    lines = [_cost_of_request_order(plan), _walks(plan)]
    if plan.method == "given":
        lines.insert(0, _verdict(lookup.broken_rules))
    if plan.trips and not plan.settings.load_time:
        lines.append("No time is allowed for boarding; --load-time adds it.")
    if plan.warnings:
        where = "on the map" if plan.roads else "in the plan's `warnings`"
        lines.append(f"Read {counted(len(plan.warnings), 'warning')}, also listed {where}.")
    return "\n".join(filter(None, lines))


def _changes(plan: PlanData) -> str:
    """Return what a revision has changed, or nothing for a first plan."""
    return "\n  ".join(["What changed", *plan.revision.changes]) if plan.revision else ""


def _trips(plan: PlanData, lookup: Lookup) -> str:
    """Return the table of trips, without its middle if it is long."""
    has_start = plan.settings.start is not None
    has_places = any(vehicle.layouts for vehicle in plan.vehicles)
    header: list[object] = ["Vehicle", "To", "Trip", "Stops", "People"]
    if has_places:
        header += ["Wheelchairs", "Stretchers"]
    header += ["Leaves", "Arrives"]
    if has_start:
        header.append("After")
    if has_intake := plan.summary.last_admitted_s is not None:
        header.append("All admitted")
    arrived = list(map(lookup.progress.trip_text, plan.trips))
    if has_arrivals := any(arrived):
        header.append("Arrived")
    rows = [header]
    for index, (trip, number) in enumerate(zip(plan.trips, trip_numbers(plan), strict=True)):
        facility, stops = lookup.facility_names[trip.facility], len(halts_of(trip) or trip.stops)
        row: list[object] = [trip.vehicle, facility, number, stops, trip.people]
        if has_places:
            aboard = everyone_aboard(trip, lookup.requests)
            row += [aboard.wheelchairs, aboard.stretchers]
        row += [lookup.when(trip.depart_s), lookup.when(trip.arrive_s)]
        if has_start:
            row.append(duration_text(trip.arrive_s))
        if has_intake:
            row.append(lookup.when(trip.last_in_s))
        if has_arrivals:
            row.append(arrived[index])
        rows.append(row)
    return table(_shortened(rows, _MOST_TRIPS_LISTED), left=2) if plan.trips else ""


def _shortened(rows: list[list[object]], most: int) -> list[list[object]]:
    """Return a table's rows, with dots in place of its middle if it has more than about `most`."""
    if len(rows) <= most + 2:
        return rows
    return [*rows[: most - 2], ["...", *[""] * (len(rows[0]) - 1)], *rows[-3:]]


def _remarks(plan: PlanData) -> str:
    """Return the lines on where the vehicles lose time, and on rows that were skipped."""
    summary, lines = plan.summary, [_queues(plan)]
    if wait_s := sum(s.wait_s - s.queue_s for trip in plan.trips for s in trip.stops):
        lines.append(
            f"Vehicles wait {duration_text(wait_s)} in all for people who call or arrive later."
        )
    if plan.trips and plan.roads and summary.turns_round is not None:
        can_walk = summary.turns_round > 2 and plan.method != "given" and not _walks(plan)
        hint = "; --walk can spare most of that" if can_walk else ""
        lines.append(f"Vehicles must turn round {counted(summary.turns_round, 'time')}{hint}.")
    if plan.skipped:
        lines.append(f"Skipped {counted(len(plan.skipped), 'row')} with 0 people.")
    return "\n".join(filter(None, lines))


def _verdict(broken: int) -> str:
    """Return the line on the rules that the user's own trips break."""
    rules = f"{counted(broken, 'rule')}: see the warnings" if broken else "no rule"
    return f"Your trips break {rules}. `compare --trips` shows what each method would gain."


def _queues(plan: PlanData) -> str:
    """Return the line on queues for bays, or nothing if no vehicle has to wait for one."""
    waits = [s for t in plan.trips for s in (t.queue_s, *(stop.queue_s for stop in t.stops)) if s]
    if not waits:
        return ""
    return (
        f"Vehicles queue for a bay {counted(len(waits), 'time')}: {duration_text(sum(waits))} in "
        f"all, and {duration_text(max(waits))} at most."
    )


def _cost_of_request_order(plan: PlanData) -> str:
    """Return a line of advice if, under `gr`, more people wait at once than the fleet can hold."""
    now_s, out = (plan.revision.at_s, plan.revision.out_of_service) if plan.revision else (0, ())
    fleet = [vehicle for vehicle in plan.vehicles if vehicle.id not in out]
    if plan.method != "gr" or any(vehicle.capacity is None for vehicle in fleet):
        return ""
    places = sum(max(map(sum, vehicle.layouts), default=vehicle.capacity or 0) for vehicle in fleet)
    called_s = {request.id: call_s(request, plan.settings) for request in plan.requests}
    steps = []
    for stop in (stop for trip in plan.trips for stop in trip.stops):
        if stop.arrive_s >= now_s and not stop.aboard:
            steps += [(called_s[stop.id], stop.people), (stop.arrive_s + 1, -stop.people)]
    waiting = max(accumulate(people for _, people in sorted(steps)), default=0)
    if not 0 < places < waiting:
        return ""
    return (
        f"Request order is costly when {waiting:,} people wait for {counted(places, 'place')}: "
        "--method regroup is likely to bring them in much sooner."
    )


def _walks(plan: PlanData) -> str:
    """Return the line on walking to pick-up points, or nothing if nobody walks."""
    if not (stops := [s for trip in plan.trips for s in trip.stops if s.walk_m and s.people]):
        return ""
    people, points = sum(s.people for s in stops), {(s.road_lat, s.road_lon) for s in stops}
    mean_m = sum(stop.walk_m * stop.people for stop in stops) / people
    return (
        f"{people_text(people)} {'walks' if people == 1 else 'walk'} to "
        f"{counted(len(points), 'pick-up point')}: {mean_m:.0f} m on average, "
        f"{max(stop.walk_m for stop in stops)} m at most. Tell them from notices.csv."
    )


def _classes(plan: PlanData) -> str:
    """Return the table of arrival times by triage class."""
    rows = [
        (
            priority,
            f"{plan.settings.weights[priority]:g}",
            summary.people,
            duration_text(summary.mean_arrival_s),
            duration_text(summary.last_arrival_s),
            *admission_cells(summary),
        )
        for priority, summary in plan.summary.by_priority.items()
    ]
    header = ["Priority", "Weight", "People", "Mean arrival", "Last arrival"]
    header += ADMISSION_HEADERS if plan.summary.last_admitted_s is not None else []
    note = WEIGHTS_NOTE
    if any(request.companions for request in plan.requests):
        note += " Companions count as green."
    return f"{table([header, *rows])}\n{note}" if rows else ""


def _basis(plan: PlanData, lookup: Lookup) -> str:
    """Return the lines on what the plan rests on: the files and the roads."""
    lines = [understood_text(plan)]
    if roads := plan.roads:
        lines.append(
            f"Roads: {roads.name}{f' of {roads.date}' if roads.date else ''}, driving on the "
            f"{plan.settings.drive_on}; {roads.guessed_speed_share:.0%} of speeds guessed "
            "from the road class."
        )
        if plan.closures:
            lines.append(
                f"Closures: {counted(roads.closed_roads, 'road')} closed, "
                f"{roads.slowed_roads} slowed."
            )
            later = later_closure_lines(lookup)
            if later[_MOST_ROWS_LISTED:]:
                later[_MOST_ROWS_LISTED:] = ["More are on the map."]
            lines += [f"  {line}" for line in later]
    return "\n".join(lines)


def _analysis(plan: PlanData) -> str:
    """Return the method, what is proven of it, and what the calibration predicts."""
    if not plan.summary.people:
        return ""
    lines = [
        f"Planned with {method_text(plan)}{_proof(plan)}. "
        f"Satisfaction {plan.summary.satisfaction:,.2f}."
    ]
    unproven = sum(not (t.tour_proven or any(s.walk_m for s in t.stops)) for t in plan.trips)
    if unproven and plan.method != "given":
        lines.append(f"The order of stops is unproven in {counted(unproven, 'trip')}.")
    if fit := plan.calibration:
        lines.append(calibration_text(fit))
    if fit and fit.predicted_arrivals_s:
        if plan.method == "regroup":
            lines.append(
                "  Predictions take each trip to cover the whole region, which regroup avoids."
            )
        rows: list[list[object]] = [["Vehicle", "Trip", "Planned", "Predicted"]]
        for trip, number, predicted_s in zip(
            plan.trips, trip_numbers(plan), fit.predicted_arrivals_s, strict=False
        ):
            times = map(duration_text, (trip.arrive_s, predicted_s))
            rows.append([trip.vehicle, number, *times])
        lines.append(indent(table(_shortened(rows, _MOST_PREDICTIONS_LISTED)), "  "))
    return "\n".join(lines)


def _proof(plan: PlanData) -> str:
    """Return what is proven of the plan, as the end of a sentence."""
    summary = plan.summary
    if plan.proven_optimal:
        return "; proven optimal"
    if summary.gap is None:
        return ""
    if summary.lower_bound == summary.objective:
        return "; the best that splits no household"
    return f"; the optimum is at most {summary.gap:.1%} lower"


def calibration_text(fit: Calibration) -> str:
    """Describe a calibration in two lines."""
    text = (
        f"Calibration on {fit.area_km2:,.1f} km²: β = {fit.beta:.2f} "
        f"({fit.beta_interval[0]:.2f} to "
        f"{fit.beta_interval[1]:.2f}; textbook 0.72), κ = {fit.kappa_s:,.0f} s "
        f"({fit.kappa_interval_s[0]:,.0f} to {fit.kappa_interval_s[1]:,.0f}).\n"
        f"  95% intervals from {fit.tours} tours; {fit.holdout_error:.0%} error on tours left out."
    )
    if fit.predicted_mean_arrival_s is not None:
        text += f" Predicted mean arrival {duration_text(fit.predicted_mean_arrival_s)}."
    return text


def _late(plan: PlanData, lookup: Lookup) -> str:
    """List those who are picked up after their deadline, the latest first."""
    rows = [
        (
            stop.id,
            people_text(stop.late_people),
            how_late(stop).text,
            f"deadline {lookup.deadline(stop.id)}, {_picked_up(trip, stop, lookup)}",
        )
        for stop, trip in sorted(
            ((stop, trip) for trip in plan.trips for stop in trip.stops if stop.late_people),
            key=lambda pair: -pair[0].late_s,
        )
    ]
    return _people_list("LATE", plan.summary.late_people, rows, "on the map and in plan.json")


def _picked_up(trip: Trip, stop: Stop, lookup: Lookup) -> str:
    """Say when a stop's people are picked up. If only some are late, the time is the first's."""
    when = f"{lookup.when(stop.arrive_s)} by {trip.vehicle}"
    if lookup.progress.is_made(trip, stop):
        when += " (confirmed)" if lookup.progress.has_boarded(trip, stop) else " (assumed)"
    return f"all {stop.people:,} picked up from {when}" if stop.in_time else f"picked up {when}"


def _who(entry: Unserved, lookup: Lookup) -> str:
    """Count people who are unserved, by kind if their request has several kinds."""
    request = lookup.requests[entry.id]
    if is_mixed(request.everyone):
        return kinds_text(Riders.of(entry, request).people)
    return people_text(entry.people)


def _unserved(plan: PlanData, lookup: Lookup) -> str:
    """List those who are on no trip, first those who need a boat or a helicopter."""
    parts = []
    for title, entries in {
        "UNSERVED, for boat or air rescue": list(filter(needs_rescue, plan.unserved)),
        "UNSERVED": [e for e in plan.unserved if not (needs_rescue(e) or is_follow_up(e))],
        "FOLLOW UP": list(filter(is_follow_up, plan.unserved)),
    }.items():
        rows = [(e.id, _who(e, lookup), e.reason) for e in entries]
        people = sum(entry.people for entry in entries)
        parts.append(_people_list(title, people, rows, "in unserved.csv and plan.json"))
    return "\n".join(filter(None, parts))


def _people_list(title: str, people: int, rows: Sequence[Sequence[str]], where: str) -> str:
    """Return a titled list, cut short if it is long. `where` says where to find the rest."""
    if not rows:
        return ""
    lines = table(rows[:_MOST_ROWS_LISTED], left=len(rows[0])).splitlines()
    if len(rows) > _MOST_ROWS_LISTED:
        lines.append(f"and {len(rows) - _MOST_ROWS_LISTED:,} more, all {where}")
    return "\n  ".join([f"{title}: {people_text(people)}", *lines])
