"""The problems that the exact methods support.

A feature is a field of the solvers' types that some object of a problem has set. Each method lists
the features that it knows, so a field that is added later is refused until a method lists it.
"""

from collections.abc import Iterable
from dataclasses import MISSING, fields
from typing import Any

from abrp_geo.solve.core.problem import Problem

# Every exact method obeys these, or else ignores them in a way that leaves its bound true.
BASIC = frozenset(
    [
        *("people", "group", "rank", "ready_s", "deadline_s", "due_s", "refused_at", "door"),
        *("barred", "beds", "is_hospital"),
        *("unload_s", "red_detour_s", "minds_deadlines"),
        # Admission has dealt with these.
        *("bond", "party", "needs", "prefers", "avoids", "parts"),
    ]
)


def features_of(problem: Problem) -> set[str]:
    """Return the names of the optional fields that are not at their default everywhere."""
    kinds: Iterable[tuple[Any, ...]] = (
        (problem,),
        *(problem.pickups, problem.vehicles, problem.facilities),
    )
    return {
        field.name
        for things in kinds
        if things
        for field in fields(things[0])
        if field.default is not MISSING
        and any(getattr(thing, field.name) != field.default for thing in things)
    }


def require_known(problem: Problem, known: frozenset[str]) -> None:
    """Raise ValueError if the problem has any feature but the `known` ones."""
    if unknown := features_of(problem) - known:
        raise ValueError(f"This exact method does not support {', '.join(sorted(unknown))}")
