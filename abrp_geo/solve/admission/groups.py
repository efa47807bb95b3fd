"""Making the groups that no trip splits: joining pickups into one, and parting companions."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from abrp_geo.solve.core.cargo import Person
from abrp_geo.solve.core.problem import NEVER, RED, Pickup, Problem


def joined(pickups: Sequence[Pickup]) -> Pickup:
    """Return one group of all these people, at the location of the first.

    They board request by request: first those on foot, then wheelchairs, then stretchers.
    """
    deadline_s = min(pickup.deadline_s for pickup in pickups)
    by_request: dict[int, list[Person]] = defaultdict(list)
    for pickup in pickups:
        later_s = pickup.deadline_s - deadline_s
        persons = [person._replace(grace_s=person.grace_s + later_s) for person in pickup.group]
        by_request[pickup.request] += persons * (pickup.people // pickup.least)
    group = tuple(
        person
        for persons in by_request.values()
        for person in sorted(
            persons, key=lambda one: (one.amount.stretchers, one.amount.wheelchairs)
        )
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
        parts=tuple(part for pickup in pickups for part in pickup.parts or [pickup]),
    )


def in_fewest_groups(problem: Problem, members: Sequence[Pickup]) -> list[Pickup]:
    """Join those who go to one facility into groups, as far as some vehicle can take each whole.

    Those at one door are joined or, failing that, those of a request that asks for it. No red is
    made to wait for a later call.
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
            whole = as_one_group(problem, own) if own[0].bond else None
            groups += [whole] if whole else own
    return groups


def as_one_group(problem: Problem, pickups: Sequence[Pickup]) -> Pickup | None:
    """Return these people as one group, or None if no vehicle could bring that in."""
    if len(pickups) == 1 and pickups[0].people == pickups[0].least:
        return pickups[0]
    whole = joined(pickups)
    return whole if problem.kinds_for(whole) else None


def with_companions_that_fit(problem: Problem) -> Problem:
    """Part from their person any companions for whom no vehicle that suits the person has a seat.

    They follow as a pickup of their own, in the same party.
    """
    if not any(pickup.each.companions for pickup in problem.pickups):
        return problem
    pickups, parted = [], set()
    for pickup in problem.pickups:
        # Companions board first.
        counts = range(min(pickup.each.companions, pickup.least - 1) + 1)
        count = bisect_left(counts, True, key=partial(_fits_without, problem, pickup))
        kept = replace(pickup, group=pickup.group[count:]) if count in counts else pickup
        groups = pickup.people // pickup.least
        pickups.append(replace(kept, people=groups * kept.least))
        if surplus := pickup.people - pickups[-1].people:
            alone = replace(pickup, people=surplus, group=pickup.group[:1], equipment=frozenset())
            pickups.append(alone)
            parted.add(pickup.request)
    # The caller numbers its parties from 0.
    pickups = [
        replace(p, party=-1 - p.request) if p.request in parted and p.party is None else p
        for p in pickups
    ]
    return replace(problem, pickups=tuple(pickups))


def _fits_without(problem: Problem, pickup: Pickup, companions: int) -> bool:
    return bool(problem.kinds_for(replace(pickup, group=pickup.group[companions:])))
