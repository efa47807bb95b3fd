"""Move one visit of an itinerary in time, and the others with it."""

from collections.abc import Callable, Sequence

from abrp_geo.incident.itinerary import Itinerary, Visit


def retimed(
    visits: Itinerary,
    index: int,
    arrive_s: int,
    *,
    since_s: int,
    known_s: Sequence[int],
    earliest_s: Callable[[Visit], int],
) -> Itinerary:
    """Return the itinerary with one visit at the second `arrive_s`.

    If that is earlier, the vehicle has been quicker since `since_s`. If it is later, the last
    drive took longer. What follows takes as long as planned, up to the next reported visit or the
    next of the seconds `known_s`, at which the vehicle's position is known. From there on nothing
    changes. `earliest_s` says from when a visit can begin.
    """
    visit = visits[index]
    before = _squeezed(visits[: index + 1], since_s, visit.arrive_s, arrive_s)
    moved = before.pop()._replace(
        reach_s=arrive_s, arrive_s=arrive_s, leave_s=arrive_s + visit.leave_s - visit.arrive_s
    )
    next_known_s = min((s for s in known_s if s >= max(arrive_s, visit.arrive_s)), default=None)
    after = [moved]
    for number, one in enumerate(visits[index + 1 :], index + 1):
        driven = _driven(one, after[-1], earliest_s)
        is_past_known = next_known_s is not None and one.arrive_s > next_known_s
        if one.reports or is_past_known:
            until_s = max(arrive_s, min(one.reach_s, next_known_s or one.reach_s))
            from_s = driven.set_off_s if is_past_known else driven.reach_s
            *after, driven = _squeezed([*after, driven], arrive_s, from_s, until_s)
            set_off_s = min(driven.set_off_s, one.arrive_s)
            kept = one._replace(set_off_s=set_off_s, reach_s=max(set_off_s, one.reach_s))
            return (*before, *after, kept, *visits[number + 1 :])
        if driven[:4] == one[:4] and number > index + 1:
            return (*before, *after, *visits[number:])
        after.append(driven)
    return (*before, *after)


def hurried(visits: Itinerary, now_s: int, own_s: int) -> Itinerary:
    """Return the itinerary of a vehicle that has reached its second `own_s` by `now_s`."""
    return tuple(
        _warped(visit, lambda s: min(s, max(now_s, s - own_s + now_s))) for visit in visits
    )


def _driven(visit: Visit, previous: Visit, earliest_s: Callable[[Visit], int]) -> Visit:
    """Return the visit as it follows another. No trip is taken to have left ahead of its time."""
    set_off_s = max(previous.leave_s, visit.set_off_s) if previous.is_end else previous.leave_s
    reach_s = set_off_s + visit.reach_s - visit.set_off_s
    arrive_s = reach_s
    if reach_s < visit.arrive_s:
        arrive_s = max(reach_s, min(earliest_s(visit), visit.arrive_s))
    leave_s = arrive_s + visit.leave_s - visit.arrive_s
    return Visit(set_off_s, reach_s, arrive_s, leave_s, *visit[4:])


def _squeezed(visits: Sequence[Visit], since_s: int, from_s: int, to_s: int) -> list[Visit]:
    """Speed up all that comes after `since_s`, so that `from_s` is no later than `to_s`."""
    if from_s <= to_s:
        return list(visits)

    def sooner(second: int) -> int:
        if second <= since_s:
            return second
        return since_s + (second - since_s) * (to_s - since_s) // (from_s - since_s)

    return [_warped(visit, sooner) for visit in visits]


def _warped(visit: Visit, warp: Callable[[int], int]) -> Visit:
    set_off_s, reach_s, arrive_s, leave_s = map(warp, visit[:4])
    return Visit(set_off_s, reach_s, arrive_s, leave_s, *visit[4:])
