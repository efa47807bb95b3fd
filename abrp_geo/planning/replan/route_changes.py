"""Why a driver's roads have changed, and where to turn."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np
import shapely

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model import polyline
from abrp_geo.model.places import road_called
from abrp_geo.model.plan import Leg, PlanData, Step
from abrp_geo.roads.geometry import LocalMap
from abrp_geo.write.directions import instruction, share_driven, split_steps

# Shapes and distances are rounded to about a metre.
_ROUNDING_M = 1.5


class ClosedRoads:
    """The stretches of road that are closed in the new plan, and were not in the old one."""

    def __init__(self, old: PlanData, new: PlanData) -> None:
        before, now = (
            set(plan.background.closed if plan.background else ()) for plan in (old, new)
        )
        self._stretches = sorted(now - before)
        if self._stretches:
            shapes = polyline.decode_many(self._stretches, polyline.BACKGROUND_DECIMALS)
            self._local = LocalMap(np.vstack(shapes))
            lines = [shapely.LineString(self._local.to_metres(shape)) for shape in shapes]
            middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
            self._middles = shapely.STRtree(middles)
            self._closures = [
                (closure.name, self._local.project(shapely.geometry.shape(closure.geometry)))
                for closure in new.closures
                if not closure.slowdown and closure not in old.closures
            ]

    def on(self, held: Sequence[Leg], new: Sequence[Leg]) -> list[Message]:
        """Name the closed roads that the held legs take, in driving order.

        Any that the new legs have too lie behind the vehicle.
        """
        if not self._stretches:
            return []
        behind = {stretch for leg in new[:1] for stretch in self._along(leg)}
        roads = []
        for leg in held:
            for stretch, metres in self._along(leg).items():
                if stretch not in behind:
                    begun = [step for step, begin_m in _steps(leg) if begin_m <= metres]
                    roads.append(self._name(stretch, begun[-1].street if begun else ""))
        return list(dict.fromkeys(roads))

    def _along(self, leg: Leg) -> dict[int, float]:
        """Return the stretches on a leg, each with the metres from its start."""
        line = shapely.LineString(self._local.to_metres(polyline.decode(leg.path)))
        found = self._middles.query(line, predicate="dwithin", distance=_ROUNDING_M)
        metres = shapely.line_locate_point(line, self._middles.geometries[found])
        return dict(sorted(zip(found.tolist(), metres.tolist(), strict=True), key=lambda p: p[1]))

    def _name(self, stretch: int, street: str) -> Message:
        road = road_called(street)
        middle = self._middles.geometries[stretch]
        name, _ = min(self._closures, key=lambda pair: middle.distance(pair[1]), default=("", None))
        return messages.road_with_closure(road, name) if name else road


def turns_to_tell(
    leg: Leg, held: Leg | None, place: Message, at_s: int, *, is_next: bool
) -> Iterator[Message]:
    """Yield the first turn of a leg that the held one lacks and, if it `is_next`, the next turn.

    Where the vehicle is on its leg is only assumed, so the next turn says from where.
    """
    present, steps = split_steps(leg, share_driven(leg, at_s))
    streets = [present.street if present else "", *(step.street for step in steps)]
    ahead = [
        (street or (step.street if step.turn == "turn_round" else ""), step)
        for street, step in zip(streets, steps, strict=False)
        if step.turn != "depart"
    ]
    if is_next and ahead:
        street, step = ahead[0]
        if street:
            yield messages.next_turn_from_street(road_called(street), instruction(step, street))
        else:
            yield messages.next_turn(instruction(step, street))
    known = {(step.turn, step.street, step.exit) for step in held.steps} if held else set()
    unknown = [pair for pair in ahead if (pair[1].turn, pair[1].street, pair[1].exit) not in known]
    if held and unknown and not (is_next and unknown[0] is ahead[0]):
        street, step = unknown[0]
        turn = instruction(step, street)
        if street:
            yield messages.way_changes_on_street(place, road_called(street), turn)
        else:
            yield messages.way_changes(place, turn)


def _steps(leg: Leg) -> Iterator[tuple[Step, int]]:
    """Yield each step with the metres at which it begins."""
    begins = accumulate((step.distance_m for step in leg.steps), initial=0)
    return zip(leg.steps, begins, strict=False)
