"""Two simple dispatchers, as a person with a map and a radio might work. `incidents.py` uses them.

Each gives a free bus one trip, headed by the most urgent and oldest call, and never redirects it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

LOAD_S, UNLOAD_S, SEATS = 30, 10, 16
CLASSES = ("red", "yellow", "green")
# The greedy dispatcher adds a stop if it costs no more driving than this.
DETOUR_S = {"red": 120, "yellow": 300, "green": 300}

Times = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Call:
    id: str
    lat: float
    lon: float
    people: int
    priority: str
    at_s: int


@dataclass(frozen=True)
class Incident:
    calls: Sequence[Call]
    facilities: Sequence[str]
    # The facility at which each bus starts.
    buses: Mapping[str, str]
    # When a bus is reported late, which one, and by how many seconds.
    delays: Sequence[tuple[int, str, int]]
    times: Times


def dispatch(incident: Incident, *, in_order: bool) -> dict[str, float]:
    """Return when each call is brought in."""
    times, arrivals = incident.times, {}
    waiting = sorted(incident.calls, key=lambda call: (CLASSES.index(call.priority), call.at_s))
    free = {bus: (0.0, start) for bus, start in incident.buses.items()}
    while waiting:
        bus = min(free, key=lambda bus: free[bus][0])
        left_s, here = max(free[bus][0], min(call.at_s for call in waiting)), free[bus][1]
        known = [call for call in waiting if call.at_s <= left_s]
        end = min(incident.facilities, key=times[known[0].id].__getitem__)
        path, aboard = _trip(times, [here, known[0].id, end], known, in_order)
        people = sum(call.people for call in aboard)
        in_s = left_s + sum(times[a][b] for a, b in pairwise(path)) + LOAD_S * people
        in_s += sum(s for at_s, late, s in incident.delays if late == bus and left_s <= at_s < in_s)
        arrivals |= {call.id: in_s for call in aboard}
        waiting = [call for call in waiting if call not in aboard]
        free[bus] = (in_s + UNLOAD_S * people, end)
    return arrivals


def _trip(
    times: Times, path: list[str], known: list[Call], in_order: bool
) -> tuple[list[str], list[Call]]:
    """Add stops to the path: the next of the same class until it is full, or the cheapest."""
    head, *others = known
    aboard = [head]
    while True:
        seats = SEATS - sum(call.people for call in aboard)
        wanted = [c for c in others[:1] if c.priority == head.priority] if in_order else others
        options = [
            (times[a][call.id] + times[call.id][b] - times[a][b], gap, call)
            for call in wanted
            if call.people <= seats
            for gap, (a, b) in enumerate(pairwise(path), 1)
        ]
        if not options:
            return path, aboard
        detour_s, gap, call = min(options, key=lambda option: option[0])
        if not in_order and detour_s > DETOUR_S[head.priority]:
            return path, aboard
        path.insert(gap, call.id)
        aboard.append(call)
        others.remove(call)
