"""The rules of the road: what a way's or a node's tags mean for one vehicle."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum

from abrp_geo.model.profile import Profile
from abrp_geo.roads.quantities import parse_length, parse_speed, parse_weight

Tags = Mapping[str, str]


class Access(IntEnum):
    CLOSED = 0
    LAST_STRETCH = 1
    OPEN = 2


_ACCESS = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "public"), Access.OPEN),
    **dict.fromkeys(
        ("private", "destination", "delivery", "customers", "permit", "residents", "discouraged"),
        Access.LAST_STRETCH,
    ),
    **dict.fromkeys(
        ("no", "agricultural", "forestry", "military", "restricted", "emergency", "bus", "psv"),
        Access.CLOSED,
    ),
}
# Any other barrier, such as a bollard, stops a vehicle unless its tags let that vehicle through.
_PASSABLE_BARRIERS = {
    *("no", "entrance", "toll_booth", "border_control", "cattle_grid", "height_restrictor"),
    *("gate", "lift_gate", "swing_gate", "sliding_gate", "sally_port", "arch"),
}
_UNPAVED = {"unpaved", "gravel", "dirt", "earth", "ground", "grass", "mud", "sand", "compacted"}
_UNPAVED_KMH = 25.0
# Traffic keeps below the limit, and a lane is no highway even where the limit says so.
_SHARE_OF_LIMIT = 0.8
_MOST_ABOVE_CLASS_SPEED = 1.5
_RANKS = {"motorway": 0, "trunk": 0, "primary": 1, "secondary": 2, "tertiary": 2, "service": 4}


@dataclass(frozen=True)
class Passage:
    """One direction of a way, or a node. `limit` words the size limit that the vehicle breaks."""

    access: Access
    limit: str = ""
    speed_kmh: float = 1.0
    speed_guessed: bool = False


def is_set(tags: Tags, key: str) -> bool:
    return tags.get(key, "no") != "no"


def road_rank(tags: Tags) -> int:
    """0 for a motorway down to 4 for a service road."""
    return _RANKS.get(tags["highway"].removesuffix("_link"), 3)


def is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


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
    def keys(self) -> tuple[str, ...]:
        return ("emergency",) * self.emergency + self.profile.access_keys

    @property
    def _own_keys(self) -> list[str]:
        """Keys that single this vehicle out from the general traffic."""
        return [key for key in self.keys if key in ("emergency", "bus", "psv")]

    def way(self, tags: Tags, direction: str) -> Passage:
        """`direction` is "forward" or "backward"."""
        if not self._runs(tags, direction) or tags.get("smoothness") == "impassable":
            return Passage(Access.CLOSED)
        speed, guessed = self._speed(tags, direction)
        return Passage(
            self._way_access(tags, direction), self._limit(tags, direction), speed, guessed
        )

    def node(self, tags: Tags) -> Passage:
        access, key = self._stated_access(tags, "")
        barrier = tags.get("barrier", "no")
        passable = barrier in _PASSABLE_BARRIERS and tags.get("locked") != "yes"
        passable |= barrier == "kerb" and tags.get("kerb") != "raised"
        passable |= barrier == "bus_trap" and "bus" in self.keys
        # A bollard tagged access=yes is still in the way; one that names vehicles can be lowered.
        if not passable and key in ("", "access"):
            access = Access.CLOSED
        return Passage(Access.OPEN if access is None else access, self._limit(tags, ""))

    def restriction(self, tags: Tags) -> str | None:
        """ "no" or "only" if the turn restriction binds this vehicle. Timed ones always do."""
        if {part.strip() for part in tags.get("except", "").split(";")} & set(self.keys):
            return None
        names = [f"restriction:{key}" for key in self.keys]
        kind = tags.get("type", "restriction")
        if kind == "restriction" or kind in names:
            names.append("restriction")
        for name in names:
            if value := tags.get(name) or tags.get(f"{name}:conditional"):
                word = value.partition("_")[0]
                return word if word in ("no", "only") and "on_red" not in value else None
        return None

    def _stated_access(self, tags: Tags, direction: str) -> tuple[Access | None, str]:
        """The most specific access tag wins. Returns its meaning and its key."""
        for key in (*self.keys, "access"):
            text = tags.get(f"{key}:{direction}") or tags.get(key, "")
            values = [part.strip() for part in text.split(";")]
            known = [Access.OPEN if v in self.keys else _ACCESS[v] for v in values if v in _ACCESS]
            # A road closed to cars is closed to anything larger that it does not name.
            if key not in self._own_keys and tags.get("motorcar") == "no":
                return Access.CLOSED, "motorcar"
            if known:
                return max(known), key
        return None, ""

    def _way_access(self, tags: Tags, direction: str) -> Access:
        access, key = self._stated_access(tags, direction)
        highway, named = tags["highway"], key in self._own_keys
        if highway == "busway" and not named and key in ("", "access"):
            return (
                Access.OPEN
                if "bus" in self.keys and access != Access.LAST_STRETCH
                else Access.CLOSED
            )
        if highway in ("pedestrian", "track") and key in ("", "access"):
            return Access.CLOSED
        if access is None:
            access = Access.OPEN
        if highway in ("service", "pedestrian", "track") and not named:
            return min(access, Access.LAST_STRETCH)
        return access

    def _runs(self, tags: Tags, direction: str) -> bool:
        implied = is_roundabout(tags) or tags["highway"] == "motorway"
        implied |= tags["highway"] == "motorway_link"
        general = tags.get("oneway", "yes" if implied else "no")
        specific = next((tags[k] for key in self.keys if (k := f"oneway:{key}") in tags), None)
        value = (specific or general).strip().lower()
        if value == "reversible":
            return False
        against = {"yes": "backward", "true": "backward", "1": "backward"}.get(value)
        against = "forward" if value in ("-1", "reverse") else against
        return direction != against or (specific is None and self._has_contraflow(tags, direction))

    def _has_contraflow(self, tags: Tags, direction: str) -> bool:
        if "bus" not in self.keys:
            return False
        lanes = (tags.get(key, "") for key in ("busway", "busway:left", "busway:right"))
        return (
            any(lane.startswith("opposite") for lane in lanes)
            or any(
                tags.get(key) in ("yes", "designated", "opposite_lane", "1", "2")
                for mode in ("bus", "psv")
                for key in (f"{mode}:{direction}", f"lanes:{mode}:{direction}")
            )
            or "opposite_lane" in (tags.get("psv"), tags.get("bus"))
        )

    def _variants(self, tags: Tags, key: str, direction: str) -> list[str]:
        """The values of a key that apply here, the most specific first."""
        names = [*(f"{key}:{mode}" for mode in self.keys), key]
        return [tags[k] for name in names for k in (f"{name}:{direction}", name) if k in tags]

    def _limit(self, tags: Tags, direction: str) -> str:
        profile = self.profile
        sizes: tuple[
            tuple[str, float, str, Callable[[str], float | None], tuple[str, ...]], ...
        ] = (
            ("height", profile.height_m, "m", parse_length, ("maxheight", "maxheight:physical")),
            ("width", profile.width_m, "m", parse_length, ("maxwidth", "maxwidth:physical")),
            ("length", profile.length_m, "m", parse_length, ("maxlength",)),
            ("weight", profile.weight_t, "t", parse_weight, ("maxweight", "maxweightrating")),
        )
        for word, size, unit, parse, keys in sizes:
            for key in keys:
                values = self._variants(tags, key, direction)
                if values and (limit := parse(values[0])) and limit < size:
                    return (
                        f"a {word} limit of {limit:.3g} {unit} (the {profile.name}: "
                        f"{size:g} {unit})"
                    )
        return ""

    def _speed(self, tags: Tags, direction: str) -> tuple[float, bool]:
        typical = self.profile.speeds_kmh[tags["highway"]]
        stated = [*self._variants(tags, "maxspeed", direction), tags.get("maxspeed:type", "")]
        limit = next(filter(None, map(parse_speed, stated)), None)
        speed = (
            min(limit * _SHARE_OF_LIMIT, typical * _MOST_ABOVE_CLASS_SPEED) if limit else typical
        )
        if tags.get("surface") in _UNPAVED:
            speed = min(speed, _UNPAVED_KMH)
        return min(speed, self.profile.top_speed_kmh), limit is None
