"""How a report opens: its answer in plain words, the place, the date and the assumptions."""

from datetime import date
from typing import NamedTuple

from abrp_geo.clock import duration_text
from abrp_geo.model.settings import Settings


class Brief(NamedTuple):
    """The opening of a report. The first of the `answers` is the main one."""

    answers: list[str]
    place: str
    made_on: date | None
    assumptions: list[str]

    @property
    def dateline(self) -> str:
        """The place and the date, as far as they are known."""
        day = f"made on {self.made_on.isoformat()}" if self.made_on else ""
        return ", ".join(filter(None, (self.place, day)))

    def assumptions_text(self) -> str:
        """Return the place, the date and the assumptions for a terminal."""
        return "\n- ".join([f"{self.dateline}. It assumes:", *self.assumptions])


def timing_assumptions(settings: Settings, *, on_roads: bool = True) -> list[str]:
    """Say what is assumed of boarding and of traffic."""
    boarding = "Boarding takes no time, which is too hopeful."
    if settings.load_time:
        boarding = f"Each person takes {settings.load_time} s to board."
    if settings.unload_time:
        boarding += f" Each takes {settings.unload_time} s to get off."
    traffic = "Roads are as empty as at night. Traffic would make every time longer."
    if settings.slowdown > 1:
        traffic = f"Every drive takes {settings.slowdown:g} times as long as on empty roads."
    return [boarding, traffic] if on_roads else [boarding]


def percent(share: float) -> str:
    """Return a share such as "83%", and never 0% or 100% unless it is exactly that."""
    if 0 < share < 0.001 or 0.999 < share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:.1%}".replace(".0%", "%")


def target_text(seconds: float) -> str:
    """Return a round duration such as "3 h", without minutes that are 0."""
    return duration_text(seconds).replace(" 00 min", "")
