"""Joining pickups into groups, which no trip splits."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from abrp_geo.solve.core.cargo import RED, Person
from abrp_geo.solve.core.problem import NEVER, Pickup, Problem


def joined(pickups: Sequence[Pickup]) -> Pickup:
    """Return one group of all these people, at the location of the first.

    They board request by request, the earliest deadline first. Of each, those on foot board first,
    then wheelchairs, then stretchers.
    """
    deadline_s = min(pickup.deadline_s for pickup in pickups)
    by_request: dict[int, list[Person]] = defaultdict(list)
    in_turn = sorted(pickups, key=lambda pickup: pickup.deadline_s)
    for pickup in in_turn:
        later_s = pickup.deadline_s - deadline_s
        persons = [person._replace(grace_s=person.grace_s + later_s) for person in pickup.group]
        by_request[pickup.request] += persons * (pickup.people // pickup.least)
    group = tuple(
        person
        for persons in by_request.values()
        for person in sorted(persons, key=lambda one: one.need)
    )
    return replace(
        pickups[0],
        people=len(group),
        group=group,
        rank=min(pickup.rank for pickup in pickups),
        ready_s=max(pickup.ready_s for pickup in pickups),
        deadline_s=deadline_s,
        due_s=min(pickup.due_s for pickup in pickups),
        equipment=frozenset().union(*(pickup.equipment for pickup in pickups)),
        refused_at=frozenset().union(*(pickup.refused_at for pickup in pickups)),
        parts=tuple(part for pickup in in_turn for part in pickup.parts or [pickup]),
    )


def in_fewest_groups(problem: Problem, members: Sequence[Pickup]) -> list[Pickup]:
    """Join those who go to one facility into groups, as far as some vehicle can take each whole.

    Those at one door are joined. Failing that, so are those of a request that has a bond, or else
    each of its pickups. No red is made to wait for a later call.
    """
    red_call_s = min((pickup.ready_s for pickup in members if pickup.rank == RED), default=NEVER)
    doors: dict[object, list[Pickup]] = defaultdict(list)
    for p in members:
        door = ("own", p.request) if p.door is None else p.door
        doors[door, p.aboard, p.ready_s > red_call_s].append(p)
    groups = []
    for at_door in doors.values():
        if whole := as_one_group(problem, at_door):
            groups.append(whole)
            continue
        requests: dict[int, list[Pickup]] = defaultdict(list)
        for pickup in at_door:
            requests[pickup.request].append(pickup)
        for own in requests.values():
            whole = as_one_group(problem, own) if all(pickup.bond for pickup in own) else None
            parts = ((p.bond and as_one_group(problem, [p])) or p for p in own)
            groups += [whole] if whole else parts
    return groups


def as_one_group(problem: Problem, pickups: Sequence[Pickup]) -> Pickup | None:
    """Return these people as one group, or None if no vehicle could bring that in."""
    if len(pickups) == 1 and pickups[0].people == pickups[0].least:
        return pickups[0]
    whole = joined(pickups)
    return whole if problem.kinds_for(whole) else None
