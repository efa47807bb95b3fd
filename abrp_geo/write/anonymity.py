"""A copy of a plan that can be shared."""

import re
from dataclasses import replace

from abrp_geo.model.inputs import Address, Request
from abrp_geo.model.plan import PlanData, Trip, Unserved


def anonymised(plan: PlanData) -> PlanData:
    """Without names, addresses, notes, own columns or local paths. Ids and positions remain."""
    taken = {request.id for request in plan.requests}
    # A placemark's name is its id too.
    aliases = {
        request.id: f"request-{number}" + "+" * (f"request-{number}" in taken)
        for number, request in enumerate(plan.requests, 1)
        if request.id == request.name
    }
    private = {text for r in plan.requests for text in (r.name, r.notes) if len(text) > 2} | set(
        aliases
    )

    def alias(own_id: str) -> str:
        return aliases.get(own_id, own_id)

    def harmless(lines: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(line for line in lines if not any(text in line for text in private))

    longest_first = sorted(aliases, key=len, reverse=True)
    any_alias = re.compile(rf"(?<!\w)({'|'.join(map(re.escape, longest_first))})(?!\w)")

    def under_aliases(line: str) -> str:
        """For the lines of a revision, which name people by their ids alone."""
        return any_alias.sub(lambda found: aliases[found[0]], line) if aliases else line

    def renamed(trips: tuple[Trip, ...]) -> tuple[Trip, ...]:
        return tuple(
            replace(trip, stops=tuple(replace(stop, id=alias(stop.id)) for stop in trip.stops))
            for trip in trips
        )

    def bare(request: Request) -> Request:
        problem = request.position_problem and "no usable position"
        mark = None
        if request.address and request.address.doubt:
            mark = Address(line="", match=request.address.match, doubt="not an exact match")
        return replace(
            request,
            id=alias(request.id),
            name="",
            notes="",
            extra={},
            position_problem=problem,
            address=mark,
        )

    def unnamed(entries: tuple[Unserved, ...]) -> tuple[Unserved, ...]:
        return tuple(
            replace(
                e,
                id=alias(e.id),
                reason="no usable position" if e.cause == "no_position" else e.reason,
            )
            for e in entries
        )

    revision = plan.revision and replace(
        plan.revision,
        changes=tuple(map(under_aliases, plan.revision.changes)),
        moves=tuple(replace(move, id=alias(move.id)) for move in plan.revision.moves),
        vehicles=tuple(
            replace(state, instruction=under_aliases(state.instruction))
            for state in plan.revision.vehicles
        ),
        rescued={alias(own_id): people for own_id, people in plan.revision.rescued.items()},
        halted=renamed(plan.revision.halted),
        cancelled=tuple(map(alias, plan.revision.cancelled)),
        stranded=unnamed(plan.revision.stranded),
    )
    return replace(
        plan,
        requests=tuple(map(bare, plan.requests)),
        trips=renamed(plan.trips),
        unserved=unnamed(plan.unserved),
        warnings=harmless(plan.warnings),
        reading=plan.reading
        and replace(plan.reading, unused={}, doubts=harmless(plan.reading.doubts)),
        revision=revision,
        roads=plan.roads and replace(plan.roads, path=None),
    )
