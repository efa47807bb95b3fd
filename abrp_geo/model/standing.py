"""A standing plan's answers. `standing.json` is `StandingData`, field for field."""

from dataclasses import dataclass
from datetime import date


@dataclass(frozen=True, kw_only=True)
class Point:
    """A pick-up point, and the people who walk to it."""

    id: str
    name: str
    lat: float
    lon: float
    people: int
    mean_walk_m: int = 0
    longest_walk_m: int = 0
    # What is wrong with one of the city's own points, if anything.
    problem: str = ""


@dataclass(frozen=True, kw_only=True)
class Home:
    """Made-up people at one position. `point` is the id of their pick-up point, or empty."""

    lat: float
    lon: float
    people: int
    point: str
    walk_m: int | None


@dataclass(frozen=True, kw_only=True)
class Shelter:
    """A candidate facility, and how many people the plan brings there."""

    id: str
    name: str
    lat: float | None
    lon: float | None
    beds: int | None
    people: int
    is_open: bool
    # Why it cannot open, if it cannot.
    problem: str = ""


@dataclass(frozen=True, kw_only=True)
class Proof:
    """How good a choice is: its `value`, a `bound` that no choice can beat, and the gap to it."""

    value: float
    bound: float
    gap: float


@dataclass(frozen=True, kw_only=True)
class Fleet:
    """What the routed plan for one size of fleet achieves."""

    vehicles: int
    # When the last person has boarded, and when the last arrives.
    clearance_s: int
    last_arrival_s: int
    mean_wait_s: float
    late_people: int
    unserved_people: int
    # Whether it brings in, in time, everyone who can be reached and has a bed.
    is_in_time: bool


@dataclass(frozen=True, kw_only=True)
class CriticalRoad:
    """A bridge or a stretch of road, and what its loss alone would cost."""

    name: str
    # The nearest corner or bus stop, in words.
    where: str
    is_bridge: bool
    # A closure at this point gives the figures below.
    lat: float
    lon: float
    # An encoded polyline with six decimals.
    path: str
    # Those whom no vehicle could reach, even after a walk.
    people_cut_off: int
    # The facilities that would be out of reach, and those for whom the others have no room.
    facilities_cut_off: tuple[str, ...]
    people_without_a_bed: int
    # On the same trips: the extra driving, who would arrive later, and by how much in all.
    detour_s: int
    people_delayed: int
    total_delay_s: int
    last_arrival_s: int


@dataclass(frozen=True, kw_only=True)
class StandingData:
    """Where people gather, which facilities open, how many vehicles, and which roads matter."""

    place: str
    made_on: date
    # Everyone in the plan, and how many of them are from the register.
    people: int
    registered_people: int
    # Of the others: the share who have a pick-up point, and how many have none.
    covered_share: float
    left_out_people: int
    points: tuple[Point, ...]
    # The ids of those that open.
    facilities: tuple[str, ...]
    vehicles: int
    last_arrival_s: int
    # False if anyone is late or unserved.
    is_enough: bool
    critical_roads: tuple[CriticalRoad, ...]
    fleets: tuple[Fleet, ...]
    shelters: tuple[Shelter, ...]
    # Of the number of points or, if that was given, of the people covered. None for a file.
    points_proof: Proof | None
    # Of the seconds that people drive to their shelters. None if all of them open.
    shelters_proof: Proof | None
    # What was asked.
    share: float
    walk_m: float
    deadline_s: int
    most_points: int | None
    warnings: tuple[str, ...] = ()
