"""Who a re-plan cannot bring in, and why."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

from abrp_geo import messages
from abrp_geo.model.plan import Cause, Unserved, counted_in
from abrp_geo.model.stored_messages import reason_of, with_reason
from abrp_geo.planning.incident import left_unserved
from abrp_geo.planning.network.under_way import TRAPPED
from abrp_geo.planning.output.timetable import unserved_by_request
from abrp_geo.planning.replan.cohorts import Cohort
from abrp_geo.planning.replan.remainder import Remainder
from abrp_geo.planning.replan.situation import Situation
from abrp_geo.solve.admission.admit import TurnedAway
from abrp_geo.solve.core.problem import Problem
from abrp_geo.solve.methods import Solution

# These hold whatever becomes of the facilities.
_OWN_CAUSES = ("no_position", "off_road", "in_closure")


def left_behind(remainder: Remainder, solution: Solution) -> tuple[list[Unserved], list[Unserved]]:
    """Return all who are unserved, and those of them who are aboard."""
    on_roads, situation = remainder.on_roads, remainder.situation
    usable = [
        f
        for location, f in enumerate(remainder.incident.facilities)
        if not on_roads.refusal(location)
    ]
    unserved, stranded = [], []
    for number, entry in unserved_by_request(remainder.incident, on_roads.locations, solution):
        cohort = remainder.cohorts[number]
        # With no usable facility there is no telling who is cut off.
        is_own = entry.cause in _OWN_CAUSES or (usable and number in on_roads.locations.unserved)
        if not is_own and all(facility.beds == 0 for facility in usable):
            entry = _with_nowhere_to_go(entry)
        if cohort.is_aboard:
            start = on_roads.start_of(on_roads.locations.aboard[number])
            fix = situation.progress[cohort.vehicle].fix
            if start == TRAPPED:
                entry = replace(entry, cause="cut_off")
                reason = messages.aboard_cut_off_vehicle(cohort.vehicle)
            else:
                if entry.cause == "no_vehicle":
                    entry = _with_nowhere_to_go(entry)
                reason = messages.aboard_and_unserved(cohort.vehicle, reason_of(entry))
            entry = with_reason(entry, reason)
            if fix:
                entry = replace(entry, lat=fix.rounded[1], lon=fix.rounded[0])
        elif cohort.vehicle:
            reason = messages.beside_broken_down_vehicle(cohort.vehicle, reason_of(entry))
            entry = with_reason(entry, reason)
        unserved.append(replace(entry, vehicle=cohort.vehicle))
        if cohort.is_aboard:
            stranded.append(unserved[-1])
    return [*unserved, *_follow_ups(situation)], stranded


def out_of_time(problem: Problem, remainder: Remainder) -> tuple[Problem, list[TurnedAway]]:
    """Take out those whom the old plan could not fetch before a later closure, and list them."""
    listed: dict[int, Unserved] = {}
    for entry in remainder.situation.old.unserved:
        number = remainder.numbers.get(Cohort(entry.id))
        if number is not None and reason_of(entry).is_a(
            messages.not_fetched_before_closure, messages.cut_off_before_fetched
        ):
            listed[number] = entry
    pickups, turned_away = [], []
    left = {number: counted_in(entry) for number, entry in listed.items()}
    for pickup in problem.pickups:
        people = 0
        if (own := listed.get(pickup.request)) is not None:
            each = zip(left[pickup.request], pickup.each.by_mobility, strict=True)
            people = min(pickup.people, pickup.least * min(n // one for n, one in each if one))
        if own and people:
            cargo = pickup.cargo(people)
            left[pickup.request] = left[pickup.request].minus(cargo.by_mobility)
            cause: Literal["in_closure", "cut_off"] = (
                "in_closure" if own.cause == "in_closure" else "cut_off"
            )
            turned_away.append(TurnedAway(pickup.request, cargo, cause, reason_of(own)))
        if people < pickup.people:
            pickups.append(replace(pickup, people=pickup.people - people) if people else pickup)
    return replace(problem, pickups=tuple(pickups)), turned_away


def _follow_ups(situation: Situation) -> Iterator[Unserved]:
    for part in situation.projection.parts:
        if part.state in ("no_answer", "refused"):
            assert part.report
            time = messages.moment(situation.old.settings.clock, part.report.at_s)
            is_refusal = part.state == "refused"
            reason = messages.follow_up_refused if is_refusal else messages.follow_up_no_answer
            cause: Cause = "refused" if is_refusal else "no_answer"
            yield left_unserved(situation.new_requests[part.id], part.people, cause, reason(time))


def _with_nowhere_to_go(entry: Unserved) -> Unserved:
    return with_reason(replace(entry, cause="no_beds"), messages.nowhere_to_take_them())
