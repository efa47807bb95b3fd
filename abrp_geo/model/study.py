"""The results of forecasts from a calibration, and of studies of many full plans."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from abrp_geo.model.inputs import FacilityKind, Zone
from abrp_geo.model.plan import Background, Calibration
from abrp_geo.model.settings import Objective, Settings

# A fleet is enough if it meets the deadline this often.
SURE_ENOUGH = 0.9


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """What one fleet can expect under `gr`. Intervals hold 90% of incidents."""

    vehicles: int
    capacity: int
    trips: int
    mean_arrival_s: int
    mean_arrival_interval_s: tuple[int, int]
    # The time by which 90% of the people have arrived.
    p90_arrival_s: int
    last_arrival_s: int
    last_arrival_interval_s: tuple[int, int]
    # From κ·√n alone, as in the paper.
    paper_mean_arrival_s: int
    paper_last_arrival_s: int
    deadline_chance: float | None = None
    # How many simulated incidents the intervals and the chance rest on.
    simulations: int = 0


@dataclass(frozen=True, kw_only=True)
class TourFit:
    """A fitted curve: a tour of n stops takes about fixed_s + root_s·√n + stop_s·n seconds."""

    capacity: int
    calibration: Calibration
    fixed_s: float
    root_s: float
    stop_s: float
    # The sampled tours, as (stops, seconds).
    tours: tuple[tuple[int, int], ...]
    # The fewest vehicles that meet the deadline; None if there is none, or no fleet can.
    smallest_fleet: int | None = None


@dataclass(frozen=True, kw_only=True)
class ForecastData:
    """A forecast. The first estimate and the first fit are for the first fleet asked about."""

    people: int
    # The share of the people whom no vehicle can reach. The times are for the rest.
    unserved_share: float
    deadline_s: int | None
    estimates: tuple[Estimate, ...]
    fits: tuple[TourFit, ...]
    # The facility's, or None for no limit. The times take no account of them.
    beds: int | None = None
    # Set if the user gave β. The fits then rest on tours that were stretched to match it.
    given_beta: float | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Option:
    """One combination of a study's choices, apart from the size of the fleet."""

    facility: str
    closures: str
    method: str
    capacity: int


@dataclass(frozen=True, kw_only=True)
class Run:
    """One incident, planned in full."""

    option: Option
    vehicles: int
    incident: int
    trips: int
    people: int
    unserved_people: int
    mean_arrival_s: float
    last_arrival_s: int
    drive_s: int
    # For each person of the incident; None if unserved.
    arrivals_s: tuple[int | None, ...]
    # Those of the unserved who have no bed. None in a run that release 1 or 2 saved.
    people_without_a_bed: int | None = None
    # Those who board after a deadline of their own, or are not fetched before a later closure.
    late_people: int = 0

    @property
    def p90_arrival_s(self) -> int:
        """The time by which 90% of those who are served have arrived."""
        served = sorted(second for second in self.arrivals_s if second is not None)
        return served[-(-9 * len(served) // 10) - 1] if served else 0

    @property
    def is_hopeless(self) -> bool:
        """Whether no fleet would do: someone has no bed, or most cannot be reached by road."""
        out_of_reach = self.unserved_people - self.late_people
        return bool(self.people_without_a_bed) or 2 * out_of_reach > len(self.arrivals_s)

    def meets(self, deadline_s: int) -> bool:
        """Tell whether all who can be reached arrive by the deadline, and it is not hopeless."""
        return not self.is_hopeless and not self.late_people and self.last_arrival_s <= deadline_s


def no_fleet_would_do(runs: Sequence[Run]) -> bool:
    """Tell whether so many of these runs are hopeless that no fleet can be enough."""
    return sum(not run.is_hopeless for run in runs) / len(runs) < SURE_ENOUGH


@dataclass(frozen=True, kw_only=True)
class Finding:
    """How many vehicles an option needs, by the study and by the forecast."""

    option: Option
    smallest_fleet: int | None
    forecast_fleet: int | None
    remark: str
    fit: TourFit | None
    # The largest fleet below `smallest_fleet` that was tried, or 0. Any between them may do too.
    too_few: int = 0
    # The ids of the option's facilities.
    facilities: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class StudyData:
    """A study: its made-up incidents, every run, and a finding for each option."""

    people: int
    objective: Objective = "mean"
    deadline_s: int | None
    runs: tuple[Run, ...]
    findings: tuple[Finding, ...]
    # For each incident, every person's (lon, lat); and each facility's.
    incidents: tuple[tuple[tuple[float, float], ...], ...]
    facilities: dict[str, tuple[float, float]]
    background: Background
    place: str = ""
    made_on: date | None = None
    # The name of the population's file, or empty if people were drawn along the streets.
    population: str = ""
    settings: Settings = field(default_factory=Settings)
    zones: tuple[Zone, ...] = ()
    facility_kinds: dict[str, FacilityKind | None] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
