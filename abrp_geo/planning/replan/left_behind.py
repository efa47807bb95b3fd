"""Who a re-plan cannot bring in, and why."""

from dataclasses import replace

from abrp_geo.model.plan import Unserved
from abrp_geo.planning.network.under_way import TRAPPED
from abrp_geo.planning.output.timetable import unserved_by_request
from abrp_geo.planning.replan.remainder import Remainder
from abrp_geo.solve.methods import Solution

_NOWHERE = "there is nowhere to take them: no facility is open, within reach and has a free bed"
# These hold whatever becomes of the facilities.
_OWN_CAUSES = ("no_position", "off_road", "in_closure")


def left_behind(remainder: Remainder, solution: Solution) -> tuple[list[Unserved], list[Unserved]]:
    """All who are unserved, and those of them who are aboard."""
    on_roads, situation = remainder.on_roads, remainder.situation
    usable = [
        f
        for location, f in enumerate(remainder.incident.facilities)
        if not on_roads.refusal(location)
    ]
    unserved, stranded = [], []
    for number, entry in unserved_by_request(
        remainder.incident, on_roads.locations, solution
    ).items():
        party = remainder.parties[number]
        # With no usable facility there is no telling who is cut off.
        is_own = entry.cause in _OWN_CAUSES or (usable and number in on_roads.locations.unserved)
        if not is_own and all(facility.beds == 0 for facility in usable):
            entry = replace(entry, cause="no_beds", reason=_NOWHERE)
        if party.is_aboard:
            start = on_roads.start_of(on_roads.locations.aboard[number])
            fix = situation.progress[party.vehicle].fix
            if start == TRAPPED:
                reason = f"aboard {party.vehicle}, which a closure has cut off from every facility"
                entry = replace(entry, cause="cut_off", reason=reason)
            else:
                reason = _NOWHERE if entry.cause == "no_vehicle" else entry.reason
                cause = "no_beds" if entry.cause == "no_vehicle" else entry.cause
                entry = replace(entry, cause=cause, reason=f"aboard {party.vehicle}, and {reason}")
            if fix:
                entry = replace(entry, lat=fix.rounded[1], lon=fix.rounded[0])
        elif party.vehicle:
            entry = replace(entry, reason=f"beside the broken-down {party.vehicle}; {entry.reason}")
        unserved.append(replace(entry, vehicle=party.vehicle))
        stranded += unserved[-1:] * party.is_aboard
    return unserved, stranded
