"""The rules of the road: what a way's or a node's tags mean for one vehicle."""

from dataclasses import dataclass

from abrp_geo.messages import Message
from abrp_geo.model.profile import Profile
from abrp_geo.roads.rules.access import Access, Modes, Tags, is_roundabout, node_access, way_access
from abrp_geo.roads.rules.limits import limit_of, variants
from abrp_geo.roads.rules.quantities import parse_speed

_UNPAVED = {"unpaved", "gravel", "dirt", "earth", "ground", "grass", "mud", "sand", "compacted"}
_UNPAVED_KMH = 25.0
# Traffic keeps below the limit, and a lane is no highway even where the limit says so.
_SHARE_OF_LIMIT = 0.8
_MOST_ABOVE_CLASS_SPEED = 1.5
SERVICE_RANK = 4
_RANKS = {"motorway": 0, "trunk": 0, "primary": 1, "secondary": 2, "tertiary": 2}
_RANKS["service"] = SERVICE_RANK


@dataclass(frozen=True)
class Passage:
    """One direction of a way, or a node. `limit` words what keeps the vehicle from it."""

    access: Access
    limit: Message | None = None
    speed_kmh: float = 1.0
    speed_guessed: bool = False


def is_set(tags: Tags, key: str) -> bool:
    return tags.get(key, "no") != "no"


def road_rank(tags: Tags) -> int:
    """0 for a motorway down to 4 for a service road."""
    return _RANKS.get(tags["highway"].removesuffix("_link"), 3)


def is_link(tags: Tags) -> bool:
    return tags["highway"].endswith("_link")


def is_fast_road(tags: Tags) -> bool:
    return tags["highway"] in ("motorway", "motorway_link") or tags.get("motorroad") == "yes"


def allows_stopping(tags: Tags) -> bool:
    structure = is_set(tags, "tunnel") or is_set(tags, "bridge")
    return not (structure or is_fast_road(tags) or is_roundabout(tags))


@dataclass(frozen=True)
class Rules:
    """`emergency` adds the privileges that OSM grants to emergency vehicles by name."""

    profile: Profile
    emergency: bool = False

    @property
    def modes(self) -> Modes:
        keys = self.profile.access_keys
        return ("emergency", *keys) if self.emergency else keys

    def way(self, tags: Tags, direction: str) -> Passage:
        """`direction` is "forward" or "backward"."""
        access = way_access(tags, self.modes, direction)
        return Passage(*self._limited(access, tags, direction), *self._speed(tags, direction))

    def node(self, tags: Tags) -> Passage:
        return Passage(*self._limited(node_access(tags, self.modes), tags, ""))

    def restriction(self, tags: Tags) -> str | None:
        """Such as "no_left_turn", if it binds this vehicle. Timed restrictions always do."""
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
        limit = limit_of(tags, self.profile, self.modes, direction)
        if limit.is_for_access_only:
            access = min(access, Access.LAST_STRETCH)
        return access, limit.message

    def _speed(self, tags: Tags, direction: str) -> tuple[float, bool]:
        typical = self.profile.speeds_kmh[tags["highway"]]
        stated = [*variants(tags, "maxspeed", self.modes, direction), tags.get("maxspeed:type", "")]
        limit = next(filter(None, map(parse_speed, stated)), None)
        speed = (
            min(limit * _SHARE_OF_LIMIT, typical * _MOST_ABOVE_CLASS_SPEED) if limit else typical
        )
        if tags.get("surface") in _UNPAVED:
            speed = min(speed, _UNPAVED_KMH)
        return min(speed, self.profile.top_speed_kmh), limit is None
