"""A leg's directions in words, and the part of them that a vehicle has yet to drive."""

from dataclasses import replace
from itertools import accumulate

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.model.places import compass_point, road_called
from abrp_geo.model.plan import Guide, Leg, Step, Turn

_TURNS = {
    "straight": ("↑", messages.turn_straight),
    "slight_left": ("↖", messages.turn_slight_left),
    "left": ("←", messages.turn_left),
    "sharp_left": ("↙", messages.turn_sharp_left),
    "hairpin_left": ("↶", messages.turn_hairpin_left),
    "slight_right": ("↗", messages.turn_slight_right),
    "right": ("→", messages.turn_right),
    "sharp_right": ("↘", messages.turn_sharp_right),
    "hairpin_right": ("↷", messages.turn_hairpin_right),
    "keep_left": ("↖", messages.turn_keep_left),
    "keep_right": ("↗", messages.turn_keep_right),
    "turn_round": ("↶", messages.turn_round),
    "roundabout": ("⟳", messages.turn_into_roundabout),
}


def arrow(turn: Turn) -> str:
    """Return the symbol that begins a line of directions."""
    return "•" if turn == "depart" else _TURNS[turn][0]


def instruction(step: Step, street_before: str | None) -> Message:
    """Word one step of the directions. `street_before` is the street of the step before it."""
    guide = step.guide or Guide()
    line = _manoeuvre(step, guide)
    if step.street:
        link = messages.turn_onto_street
        if step.turn in ("depart", "turn_round"):
            link = messages.turn_on_street
        elif step.street == street_before:
            link = messages.turn_staying_on_street
        line = link(line, road_called(step.street))
    if guide.towards:
        line = messages.turn_towards(line, road_called(guide.towards))
    if guide.motorway_exit is None or step.turn == "turn_round":
        return line
    if step.turn == "straight":
        return messages.on_side(line, messages.side_ahead())
    is_left = step.turn.endswith("left")
    return messages.on_side(line, messages.side_left() if is_left else messages.side_right())


def _manoeuvre(step: Step, guide: Guide) -> Message:
    if step.turn == "depart":
        return messages.turn_head(compass_point(step.bearing or 0))
    if step.exit:
        return messages.turn_at_roundabout(step.exit)
    turn = _TURNS[step.turn][1]()
    if step.turn == "turn_round":
        return turn
    if guide.mini_roundabout:
        is_straight = step.turn == "straight"
        return messages.turn_at_mini_roundabout(
            messages.turn_go_straight() if is_straight else turn
        )
    if guide.motorway_exit:
        return messages.turn_at_numbered_exit(guide.motorway_exit)
    return turn if guide.motorway_exit is None else messages.turn_at_exit()


def share_driven(leg: Leg, second: int) -> float:
    """Return how much of a leg lies behind its vehicle at a second, from its plan's own time on.

    The vehicle is taken to move at an even speed, from where a re-plan last had it.
    """
    from_s = max(leg.depart_s, leg.resume_s or 0)
    part = min(1.0, max(0.0, (second - from_s) / max(1, leg.depart_s + leg.drive_s - from_s)))
    return leg.resume_share + (1 - leg.resume_share) * part


def split_steps(leg: Leg, share: float) -> tuple[Step | None, tuple[Step, ...]]:
    """Part a leg's steps at a share of its length.

    Return the step that leads up to there, with the metres that are left of it, and those after it.
    """
    begins_m = list(accumulate((step.distance_m for step in leg.steps), initial=0))
    driven_m = share * begins_m[-1]
    # Each step's length is rounded to a metre.
    slack_m = 2 + len(leg.steps) / 2 if share else 0
    here = [n for n, begin_m in enumerate(begins_m[:-1]) if abs(begin_m - driven_m) <= slack_m]
    # Only the step on which a vehicle sets off has a bearing. Any before it lie behind.
    setting_off = [n for n in here if leg.steps[n].bearing is not None]
    passed = sum(begin_m < driven_m for begin_m in begins_m[:-1])
    first = (setting_off[-1:] or here or [passed])[0]
    if not first:
        return None, leg.steps
    left_m = 0 if here else round(begins_m[first] - driven_m)
    return replace(leg.steps[first - 1], distance_m=left_m), leg.steps[first:]
