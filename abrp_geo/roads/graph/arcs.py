"""The arcs that one kind of vehicle may drive, and the time that each arc and each turn takes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from abrp_geo.messages import Message
from abrp_geo.model.profile import Profile
from abrp_geo.model.settings import Side
from abrp_geo.roads.geometry import Bools, Floats, Ints, bearing, turn_angle
from abrp_geo.roads.map.extract import turning_places
from abrp_geo.roads.map.roadmap import RoadMap, Segments, consecutive_arcs
from abrp_geo.roads.rules.access import Access, is_roundabout
from abrp_geo.roads.rules.passage import Rules, is_fast_road, is_set, road_rank

# A turn sharper than this takes a large vehicle as much trouble as turning round.
HAIRPIN_DEGREES = 155
_BEND_SHARE_OF_TURN = 0.3
# Turning round takes this many times longer with no turning circle, where a vehicle must shunt to
# and fro, and on a private road, among other people's cars.
_NO_CIRCLE_TIMES, _PRIVATE_TIMES = 2, 1.5


@dataclass(frozen=True, eq=False)
class Arcs:
    """What the rules of the road mean for one kind of vehicle, by arc and by junction."""

    access: Ints
    # The `Message` of the limit that keeps the vehicle from the arc, or None.
    limits: NDArray[np.object_]
    seconds: Floats
    speed_guessed: Bools
    # By junction.
    barriers: Bools
    junction_limits: dict[int, Message]


def apply_rules(roadmap: RoadMap, rules: Rules) -> Arcs:
    """Work out the access, limit and driving time of every arc, and the barriers at junctions."""
    segments = roadmap.segments
    passages = [
        rules.way(tags, direction)
        for tags in roadmap.details.tag_sets
        for direction in ("forward", "backward")
    ]
    index = np.column_stack([2 * segments.tag_sets, 2 * segments.tag_sets + 1]).ravel()
    access = np.array([passage.access for passage in passages], np.int64)[index]
    speeds = np.array([passage.speed_kmh / 3.6 for passage in passages])[index]
    seconds = segments.lengths.repeat(2) / speeds + _losses(segments, rules.profile).repeat(2)

    barriers, limits = np.zeros(len(segments.junction_nodes), bool), {}
    ranks = roadmap.by_segment(road_rank)
    obstacles = np.flatnonzero(np.isin(segments.junction_nodes, list(roadmap.details.node_tags)))
    arms = np.flatnonzero(np.isin(segments.arc_tails, obstacles))
    for junction in obstacles.tolist():
        passage = rules.node(roadmap.details.node_tags[int(segments.junction_nodes[junction])])
        barriers[junction] = passage.access == Access.CLOSED
        if passage.limit:
            limits[junction] = passage.limit
        if passage.access == Access.LAST_STRETCH:
            # A private gate makes the most minor of its roads private, to bar through traffic.
            meeting = arms[segments.arc_tails[arms] == junction] // 2
            least = max(meeting, key=lambda s: (ranks[s], -segments.lengths[s]))
            both_ways = slice(2 * least, 2 * least + 2)
            access[both_ways] = access[both_ways].clip(max=Access.LAST_STRETCH)
    return Arcs(
        access=access,
        limits=np.array([passage.limit for passage in passages], object)[index],
        seconds=seconds * segments.slowdowns.repeat(2),
        speed_guessed=np.array([passage.speed_guessed for passage in passages])[index],
        barriers=barriers,
        junction_limits=limits,
    )


def _losses(segments: Segments, profile: Profile) -> Floats:
    """Return the seconds lost at the bends and signals between each segment's ends."""
    headings = bearing(segments.xy[:-1], segments.xy[1:])
    losses = profile.signal_s * segments.signals
    bends = np.abs(turn_angle(headings[:-1], headings[1:]))
    losses[1:-1] += _BEND_SHARE_OF_TURN * profile.turn_s * bends / 90
    losses[segments.starts[:-1]] = losses[segments.starts[1:] - 1] = 0
    return np.add.reduceat(losses, segments.starts[:-1])


def possible_turns(
    roadmap: RoadMap, profile: Profile, side: Side, usable: Bools, public: Bools, barriers: Bools
) -> tuple[Ints, Ints, Floats]:
    """Return the arc before, the arc after and the seconds of every possible turn.

    Turn restrictions are not applied yet.
    """
    segments = roadmap.segments
    before, after = consecutive_arcs(segments, np.flatnonzero(usable))
    junction, turns_round = segments.arc_heads[before], after == before ^ 1
    onward = ~turns_round & ~barriers[junction]
    # A street that goes on only as a private road is a dead end to those who must keep out.
    ways_on = np.bincount(before[onward & (public[after] | ~public[before])], minlength=len(usable))
    dead_end = ways_on[before] == 0
    drivable = (usable | usable[np.arange(len(usable)) ^ 1]).astype(float)
    at_junction = (np.bincount(segments.arc_tails, drivable) > 2)[junction]
    cannot_turn_round = roadmap.by_segment(
        lambda tags: is_fast_road(tags) or is_set(tags, "tunnel")
    )

    angle = turn_angle(segments.arriving[before], segments.leaving[after])
    across = (angle < 0) == (side == "right")
    seconds = np.where(across, profile.turn_across_s, profile.turn_s) * (angle / 90) ** 2
    seconds[~at_junction] = _BEND_SHARE_OF_TURN * profile.turn_s * np.abs(angle[~at_junction]) / 90
    is_awkward = at_junction & (np.abs(angle) > HAIRPIN_DEGREES)
    is_awkward |= _against_a_roundabout(roadmap, side, before, after, angle)
    seconds[turns_round | is_awkward] = profile.junction_turn_s
    circles = turning_places(roadmap.details.node_signs)
    has_circle = np.isin(segments.junction_nodes, circles)[junction]
    seconds[turns_round & dead_end] = _NO_CIRCLE_TIMES * profile.dead_end_turn_s
    seconds[turns_round & ~public[before]] *= _PRIVATE_TIMES
    seconds[turns_round & has_circle] = profile.dead_end_turn_s
    first_points = np.column_stack([segments.starts[:-1], segments.starts[1:] - 1]).ravel()
    seconds += profile.signal_s * segments.signals[first_points[after]]

    allowed = onward | (
        turns_round & (dead_end | has_circle | (at_junction & ~cannot_turn_round[before // 2]))
    )
    return before[allowed], after[allowed], seconds[allowed]


def _against_a_roundabout(
    roadmap: RoadMap, side: Side, before: Ints, after: Ints, angle: Floats
) -> Bools:
    """Tell which turns go the wrong way round a roundabout.

    They lead from an entry straight to the last exit, where both are drawn to one node of the ring.
    """
    is_round = roadmap.by_segment(is_roundabout).repeat(2)
    kerbwards = angle if side == "right" else -angle
    entering = ~is_round[before] & is_round[after]
    onto_ring = np.full(len(is_round), -np.inf)
    onto_ring[before[entering]] = kerbwards[entering]
    against: Bools = ~is_round[after] & (kerbwards < onto_ring[before])
    return against
