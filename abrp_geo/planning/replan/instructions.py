"""What each driver is to be told, in words for the radio."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from abrp_geo.clock import duration_text, moment_text
from abrp_geo.model.inputs import Request
from abrp_geo.model.plan import Stop, Trip, Unserved, VehicleState
from abrp_geo.planning.network.under_way import TRAPPED
from abrp_geo.planning.replan.joining import Joined
from abrp_geo.roads.routing.snapping import Spot

# A sheet whose times are out by less still serves.
TIMES_HOLD_S = 600


@dataclass(frozen=True)
class _Errand:
    """A drive that is yet to be finished, to a stop or else to the trip's facility."""

    trip: Trip
    stop: Stop | None
    path: str

    @property
    def due_s(self) -> int:
        return self.stop.arrive_s if self.stop else self.trip.arrive_s

    @property
    def target(self) -> tuple[str, str, bool]:
        return (
            (self.stop.id, self.stop.transfer_from, True)
            if self.stop
            else (self.trip.facility, "", False)
        )

    def printed(self, requests: Mapping[str, Request]) -> tuple[object, ...]:
        """What a sheet says of it, but for the time."""
        if self.stop is None:
            return self.target, self.path
        r = requests[self.stop.id]
        return self.target, self.path, self.stop.people, r.priority, r.mobility, r.notes


def _errands(trips: Sequence[Trip], made: int) -> list[_Errand]:
    """`made` is how many stops of the first trip lie behind, not counting those for riders."""
    errands = [
        _Errand(trip, stop, leg.path)
        for trip in trips
        for stop, leg in zip([*trip.stops, None], trip.legs, strict=True)
        if not (stop and stop.aboard)
    ]
    return errands[made:]


class Radio:
    def __init__(self, joined: Joined, unserved: Sequence[Unserved]) -> None:
        self.joined, self.situation, self.unserved = joined, joined.situation, unserved
        self._earlier = {state.id: state for state in self.situation.earlier.vehicles}
        # The vehicles whose drivers must hear of it at once.
        self.urgent: set[str] = set()

    def states(self) -> tuple[VehicleState, ...]:
        return tuple(self._state(*pair) for pair in enumerate(self.joined.trips))

    def _state(self, index: int, vehicle: str) -> VehicleState:
        progress, start = self.situation.progress[vehicle], self.joined.on_roads.start_of(index)
        made = sum(not stop.aboard for stop in progress.begun.past.stops) if progress.begun else 0
        old = _errands(
            [t for t, _ in progress.left], made if progress.begun and progress.begun.whole else 0
        )
        new = _errands(self.joined.trips[vehicle][len(progress.done) :], made)
        was, now = self.situation.old_requests, self.situation.new_requests
        is_same_sheet = [e.printed(was) for e in old] == [e.printed(now) for e in new]
        slip_s = max(
            (b.due_s - a.due_s for a, b in zip(old, new, strict=False)), key=abs, default=0
        )
        number, earlier = self.situation.earlier.number, self._earlier.get(vehicle)
        sheet = earlier.sheet_revision if earlier else number
        if new and not (is_same_sheet and abs(slip_s) < TIMES_HOLD_S):
            sheet, advice = number + 1, "Reprint the sheet." if old else "Print the sheet."
        elif new:
            slip = f", {duration_text(abs(slip_s))} {'later' if slip_s > 0 else 'earlier'}"
            advice = f"No reprint{slip * (abs(slip_s) >= 60)}."
        else:
            sheet, advice = (number + 1, "The sheet is void.") if old else (sheet, "No reprint.")
        if [(e.target, e.path) for e in old[:1]] != [(e.target, e.path) for e in new[:1]]:
            self.urgent.add(vehicle)
        words = self._going(vehicle, old, new) if new else self._standing(vehicle, start == TRAPPED)
        words += " This is your last trip." * (bool(new) and vehicle in self.situation.stage.out)
        lon, lat = (start.lon, start.lat) if isinstance(start, Spot) else (None, None)
        if progress.fix:
            lon, lat = progress.fix.rounded
        return VehicleState(
            id=vehicle,
            ready_s=progress.ready_s,
            lat=lat,
            lon=lon,
            is_halted=vehicle in self.joined.standing,
            instruction=words,
            sheet_note=advice,
            sheet_revision=sheet,
        )

    def _going(self, vehicle: str, old: list[_Errand], new: list[_Errand]) -> str:
        first, start = new[0], self.situation.incident.settings.start
        where = f"{self._place(first)}, due {moment_text(start, first.due_s)}"
        if self.situation.progress[vehicle].begun is None:
            at_s = self.situation.news.at_s
            # News at second 0 may have come at any time before the start.
            if first.trip.depart_s < at_s + 60 and (at_s or not start):
                return f"Leave now for {where}."
            return f"Leave at {moment_text(start, first.trip.depart_s)} for {where}."
        kept = {errand.target for errand in new if errand.trip is first.trip}
        skipped = [
            e.stop.id for e in old if e.trip is old[0].trip and e.stop and e.target not in kept
        ]
        if vehicle not in self.urgent:
            words = f"Carry on to {where}"
        elif old and old[0].target == first.target:
            words = f"NEW ROUTE to {where}"
        else:
            words = f"CHANGE: go to {where}"
        if len(skipped) > 2:
            return f"{words}; {len(skipped)} stops are off this trip."
        return f"{words}; skip {' and '.join(skipped)}." if skipped else f"{words}."

    def _place(self, errand: _Errand) -> str:
        if (stop := errand.stop) is None:
            facility = self.situation.stage.facilities[errand.trip.facility]
            some_stay = any(stop.onward for stop in errand.trip.stops)
            return (facility.name or facility.id) + f" and unload {errand.trip.people}" * some_stay
        who = f"the broken-down {stop.transfer_from}" if stop.transfer_from else stop.id
        is_red = self.situation.new_requests[stop.id].priority == "red"
        where = f" at {stop.point.name}" if stop.point else f" in {stop.street}" * bool(stop.street)
        return who + " (red)" * is_red + where

    def _relief(self, broken: str) -> str:
        visits: dict[tuple[str, int], list[Stop]] = {}
        for vehicle, trips in self.joined.trips.items():
            for number, trip in enumerate(trips):
                for stop in trip.stops:
                    if stop.transfer_from == broken and stop.arrive_s >= self.situation.news.at_s:
                        visits.setdefault((vehicle, number), []).append(stop)
        start, due = self.situation.incident.settings.start, []
        for (vehicle, _), stops in sorted(visits.items(), key=lambda visit: visit[1][0].arrive_s):
            people = sum(stop.people + stop.onward for stop in stops)
            due.append((vehicle, people, moment_text(start, stops[0].arrive_s)))
        if len(due) == 1:
            return f" {due[0][0]} comes for your people at {due[0][2]}."
        parts = [f"{people} by {vehicle} at {time}" for vehicle, people, time in due]
        if len(parts) > 3:
            parts[2:] = [f"the rest by {due[-1][2]}"]
        return f" Your people are fetched: {', '.join(parts)}." * bool(parts)

    def _standing(self, vehicle: str, is_trapped: bool) -> str:
        stage = self.situation.stage
        aboard = sum(entry.people for entry in self.unserved if entry.vehicle == vehicle)
        if vehicle in stage.broken:
            words = "Broken down: stay there." + self._relief(vehicle)
            return words + f" No vehicle can take {aboard} of your people." * bool(aboard)
        if is_trapped:
            return f"CUT OFF: stay there{f', with {aboard} aboard' * bool(aboard)}."
        if aboard:
            return f"WAIT where you are: there is nowhere to take the {aboard} aboard."
        return "Out of service." if vehicle in stage.out else "No further trip: stand by."
