"""The facilities that can open, and the best of them."""

import logging
import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Facility
from abrp_geo.planning.incident import lonlat_of
from abrp_geo.planning.network.on_roads import OnRoads
from abrp_geo.planning.zoning import areas_at
from abrp_geo.roads.geometry import Floats, Ints
from abrp_geo.solve.core.problem import UNREACHABLE
from abrp_geo.solve.siting.programs import Choice
from abrp_geo.solve.siting.shelters import best_shelters

log = logging.getLogger(__name__)

# Beyond so many pairs of a request and a facility, neighbouring requests are taken together.
_MOST_PAIRS = 10_000


def problems_of(on_roads: OnRoads) -> dict[str, Message]:
    """Return, by id, why each facility that cannot open cannot. Refuse if none can."""
    incident, problems = on_roads.incident, {}
    inside = areas_at(incident.facilities, incident.zones)
    for location, (facility, zones) in enumerate(zip(incident.facilities, inside, strict=True)):
        if zones:
            problems[facility.id] = messages.lies_in_zone(incident.zones[zones[0]].name)
        elif refusal := on_roads.refusal(location):
            problems[facility.id] = refusal.reason
        elif facility.beds == 0:
            problems[facility.id] = messages.has_no_beds()
    listed = [messages.id_with_reason(name, problem) for name, problem in problems.items()]
    if len(problems) == len(incident.facilities):
        raise InputError(messages.no_shelter_can_open(listed))
    if listed:
        warn(messages.shelters_cannot_open(listed))
    return problems


def check_beds(facilities: Sequence[Facility], people: int, count: int) -> None:
    """Refuse to open so few facilities that beds run out, if more of them would hold everyone."""
    beds = (math.inf if facility.beds is None else facility.beds for facility in facilities)
    totals = list(accumulate(sorted(beds, reverse=True)))
    if count < len(totals) and totals[count - 1] < people <= totals[-1]:
        needed = 1 + sum(total < people for total in totals)
        raise InputError(messages.too_few_shelters(count, int(totals[count - 1]), people, needed))


def choose_shelters(on_roads: OnRoads, count: int) -> tuple[Choice, Floats]:
    """Choose so many of the incident's facilities. Return the choice, and the people for each."""
    incident, locations = on_roads.incident, on_roads.locations
    log.info("Choosing the shelters")
    served = [n for n in range(len(incident.requests)) if n not in locations.unserved]
    if not served:
        raise InputError(messages.nobody_can_be_reached())
    people = np.array([incident.requests[n].everyone.total for n in served])
    stops, times = [locations.requests[n] for n in served], on_roads.main.times
    there = times.between(stops, locations.facilities)
    is_joined = np.maximum(there, times.between(locations.facilities, stops).T) < UNREACHABLE
    xy = on_roads.roads.roadmap.local.to_metres(lonlat_of([incident.requests[n] for n in served]))
    groups = _neighbours(xy, is_joined)
    totals = np.zeros((groups.max() + 1, len(incident.facilities)))
    np.add.at(totals, groups, np.where(is_joined, there, np.inf) * people[:, None])
    sizes = np.bincount(groups, people).astype(np.int64)
    beds = np.array([math.inf if f.beds is None else f.beds for f in incident.facilities], float)
    return best_shelters(totals / sizes[:, None], sizes, beds, count)


def _neighbours(xy: Floats, is_joined: np.ndarray) -> Ints:
    """Number the requests by squares of the map, as small as `_MOST_PAIRS` allows.

    Those of one number can reach the same facilities.
    """
    for side_m in 2.0 ** np.arange(24):
        keys = np.column_stack([(xy - xy.min(axis=0)) // side_m, is_joined.argmax(axis=1)])
        groups: Ints = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        if (groups.max() + 1) * is_joined.shape[1] <= _MOST_PAIRS:
            break
    return groups
