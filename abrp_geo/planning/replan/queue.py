"""The order of the requests in a re-plan."""

from collections.abc import Iterable, Mapping
from datetime import datetime

from abrp_geo.clock import Clock
from abrp_geo.model.inputs import PRIORITIES, Request
from abrp_geo.planning.incident import in_queue_order, rank_of


def queued(old: Iterable[Request], new: Mapping[str, Request], clock: Clock) -> tuple[Request, ...]:
    """Return the `new` requests in queue order.

    The old order stands. The others go behind all of their class but the later callers.
    """
    queue: dict[int, list[Request]] = {rank: [] for rank in range(len(PRIORITIES))}
    others = dict(new)
    for was in old:
        request = others[was.id]
        if (rank_of(request), request.time) == (rank_of(was), was.time):
            queue[rank_of(request)].append(others.pop(was.id))
    for request in in_queue_order(others.values(), clock):
        own = queue[rank_of(request)]
        position = len(own)
        while position and _called_later(own[position - 1], request, clock):
            position -= 1
        own.insert(position, request)
    return tuple(request for own in queue.values() for request in own)


def _called_later(one: Request, other: Request, clock: Clock) -> bool:
    if one.time is None or other.time is None:
        return False
    if isinstance(one.time, datetime) and isinstance(other.time, datetime):
        return clock.unix_s(one.time) > clock.unix_s(other.time)
    if not clock.start and type(one.time) is not type(other.time):
        return False
    return clock.seconds_to(one.time) > clock.seconds_to(other.time)
