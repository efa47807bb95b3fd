"""Who a re-plan cannot bring in, and why."""

from collections.abc import Iterator
from dataclasses import replace

from abrp_geo import messages
from abrp_geo.model.plan import Cause, Unserved
from abrp_geo.model.stored_messages import reason_of, with_reason
from abrp_geo.planning.incident import left_unserved
from abrp_geo.planning.network.under_way import TRAPPED
from abrp_geo.planning.output.timetable import unserved_by_request
from abrp_geo.planning.replan.remainder import Remainder
from abrp_geo.planning.replan.situation import Situation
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
