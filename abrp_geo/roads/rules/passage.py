"""The rules of the road: what a way's or a node's tags mean for one vehicle."""

from dataclasses import dataclass

from abrp_geo.messages import Message
from abrp_geo.model.profile import Profile
from abrp_geo.roads.rules.access import Access, Modes, Tags, is_roundabout, node_access, way_access
from abrp_geo.roads.rules.limits import limit_of, variants
from abrp_geo.roads.rules.quantities import parse_speed

_UNPAVED = {"unpaved", "gravel", "dirt", "earth", "ground", "grass", "mud", "sand", "compacted"}
_UNPAVED_KMH = 25.0
# Traffic keeps below the speed limit, and a small road stays slow even where its limit is high.
_SHARE_OF_LIMIT = 0.8
_MOST_ABOVE_CLASS_SPEED = 1.5
SERVICE_RANK = 4
_RANKS = {"motorway": 0, "trunk": 0, "primary": 1, "secondary": 2, "tertiary": 2}
_RANKS["service"] = SERVICE_RANK


@dataclass(frozen=True)
class Passage:
    """How a vehicle may pass a node, or a way in one direction. `limit` is what keeps it out."""

    access: Access
    limit: Message | None = None
    speed_kmh: float = 1.0
    speed_guessed: bool = False


def is_set(tags: Tags, key: str) -> bool:
    """Tell whether a tag is present with any value but "no"."""
    return tags.get(key, "no") != "no"


def road_rank(tags: Tags) -> int:
    """Return a road's class as a number, from 0 for a motorway to 4 for a service road."""
    return _RANKS.get(tags["highway"].removesuffix("_link"), 3)


def is_link(tags: Tags) -> bool:
    """Tell whether a way is a slip road."""
    return tags["highway"].endswith("_link")


def is_fast_road(tags: Tags) -> bool:
    """Tell whether a way is a motorway, its slip road, or a road with a motorway's rules."""
    return tags["highway"] in ("motorway", "motorway_link") or tags.get("motorroad") == "yes"


def allows_stopping(tags: Tags) -> bool:
    """Tell whether a vehicle may stop on a way to pick people up."""
    structure = is_set(tags, "tunnel") or is_set(tags, "bridge")
    return not (structure or is_fast_road(tags) or is_roundabout(tags))


@dataclass(frozen=True)
class Rules:
    """The rules of the road for one vehicle profile.

    `emergency` adds the privileges that OSM grants to emergency vehicles by name.
    """

    profile: Profile
    emergency: bool = False

    @property
    def modes(self) -> Modes:
        """The OSM access keys that apply to the vehicle, the most specific first."""
        keys = self.profile.access_keys
        return ("emergency", *keys) if self.emergency else keys

    def way(self, tags: Tags, direction: str) -> Passage:
        """Return the passage along a way in one direction, which is "forward" or "backward"."""
        access = way_access(tags, self.modes, direction)
        return Passage(*self._limited(access, tags, direction), *self._speed(tags, direction))

    def node(self, tags: Tags) -> Passage:
        """Return the passage through a node."""
        return Passage(*self._limited(node_access(tags, self.modes), tags, ""))

    def restriction(self, tags: Tags) -> str | None:
        """Return a turn restriction's kind, such as "no_left_turn", if it binds this vehicle.

        A restriction for certain hours is taken to bind at all times.
        """
        if {part.strip() for part in tags.get("except", "").split(";")} & set(self.modes):
            return None
        names = [f"restriction:{mode}" for mode in self.modes]
        kind = tags.get("type", "restriction")
        if kind == "restriction" or kind in names:
            names.append("restriction")
        for name in names:
            if value := tags.get(name) or tags.get(f"{name}:conditional"):
                binds = value.startswith(("no_", "only_")) and "on_red" not in value
                return value.partition("@")[0].strip() if binds else None
        return None

    def _limited(self, access: Access, tags: Tags, direction: str) -> tuple[Access, Message | None]:
        """Return the access as the limits leave it, and any limit that keeps the vehicle out."""
        limit = limit_of(tags, self.profile, self.modes, direction)
        if limit.is_for_access_only:
            access = min(access, Access.LAST_STRETCH)
        return access, limit.message

    def _speed(self, tags: Tags, direction: str) -> tuple[float, bool]:
        """Return the speed in km/h, and whether it is a guess because no speed limit is mapped."""
        typical = self.profile.speeds_kmh[tags["highway"]]
        stated = [*variants(tags, "maxspeed", self.modes, direction), tags.get("maxspeed:type", "")]
        limit = next(filter(None, map(parse_speed, stated)), None)
        speed = (
            min(limit * _SHARE_OF_LIMIT, typical * _MOST_ABOVE_CLASS_SPEED) if limit else typical
        )
        if tags.get("surface") in _UNPAVED:
            speed = min(speed, _UNPAVED_KMH)
        return min(speed, self.profile.top_speed_kmh), limit is None
