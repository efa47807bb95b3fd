import pandas as pd
import pytest

import abrp_geo
from abrp_geo.incident.projection import whereabouts

COLUMNS = ["time", "event", "request", "vehicle", "facility", "people"]


class Live:
    """An incident that is re-planned again and again. Each revision goes through its JSON."""

    def __init__(self, plan, folder):
        self.plan, self._file = plan, folder / "plan.json"

    def replan(self, at, *reports, **news):
        """Each report is a row's cells with commas between them. Blank ones at the end may go."""
        if reports:
            rows = [(row + "," * len(COLUMNS)).split(",")[: len(COLUMNS)] for row in reports]
            news["reports"] = pd.DataFrame(rows, columns=COLUMNS)
        self._file.write_text(abrp_geo.replan(self.plan, at, **news).to_json(), "utf-8")
        self.plan = abrp_geo.load_plan(self._file)
        for request in self.plan.requests:
            assert sum(self.states(request.id).values()) == request.everyone.total
        return self.plan

    def states(self, request):
        """How many are in each state. A question mark means that it is only assumed."""
        counts = {}
        for part in whereabouts(self.plan).parts:
            if part.id == request:
                state = part.state + ("" if part.is_confirmed else "?")
                counts[state] = counts.get(state, 0) + part.people.total
        return counts

    def stops(self, request):
        """The second, the vehicle and the number of people of each pick-up."""
        return [
            (stop.arrive_s, trip.vehicle, stop.people)
            for trip in self.plan.trips
            for stop in trip.stops
            if stop.id == request and stop.people
        ]

    def id_of(self, kind, request=""):
        """The id of the last such report."""
        return next(
            event.id
            for event in reversed(self.plan.events)
            if (getattr(event, "kind", ""), getattr(event, "request", "")) == (kind, request)
        )

    @property
    def said(self):
        return "\n".join([*self.plan.revision.changes, *self.plan.warnings])


@pytest.fixture
def live(town, tmp_path):
    """Starts an incident on one long street. People are called a, b, c, … and wait at these metres.

    The hospital is at 0 m. A bus takes 150 s for each kilometre, and a minute to load each person.
    """
    town.way(*((metres, 0) for metres in range(-4000, 8001, 500)), maxspeed="30", name="Long Road")

    def start(*metres, people=1, facility=None, **options):
        ids = list("abcdefgh"[: len(metres)])
        calls = town.table(*((x, 5) for x in metres), id=ids, people=people)
        if facility is None:
            facility = town.table((0, 5), id="hospital")
        options = {"load_time": 60, "start": "2026-03-14T09:00", "stop_side": "any"} | options
        return Live(town.plan(calls, facility=facility, **options), tmp_path)

    return start
