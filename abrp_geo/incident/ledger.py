"""Move people along the itineraries, so that nobody is lost or doubled whatever was reported."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from abrp_geo.incident.follow_ups import follow_ups
from abrp_geo.incident.itinerary import LonLat, Visit, trip_spans
from abrp_geo.incident.parts import Miscount, Part, PersonState, take, total_of
from abrp_geo.incident.state import State, is_certain
from abrp_geo.model.events import Report
from abrp_geo.model.people import People
from abrp_geo.model.plan import Stop, Trip, Unserved, counted_in

# A request's id, and the vehicle that its people are with. With no vehicle, they are at home.
Pool = tuple[str, str]


class Ledger:
    """Everyone's `parts`, once each vehicle has `made` so many of its visits.

    People move between pools. A stop that is only assumed gets those whom no report needs.
    """

    def __init__(self, state: State, made: Mapping[str, int]) -> None:
        self._state, self._made = state, made
        self.visits = {name: list(state.itineraries.get(name, ())) for name in state.vehicles}
        self.miscounts: list[Miscount] = []
        self._settled: dict[str, list[Part]] = {request: [] for request in state.requests}
        self._pools: dict[Pool, list[Part]] = defaultdict(list)
        for request in state.requests.values():
            self._pools[request.id, ""] = [Part(request.id, request.everyone)]
        self._order = sorted(
            (visit.arrive_s, vehicle, number)
            for vehicle, visits in self.visits.items()
            for number, visit in enumerate(visits)
        )
        self._onward = self._who_goes_onward()
        self._drive()
        self._set_aside()
        self._book()
        self.parts = list(self._all_parts())

    def _stops(self) -> Iterator[tuple[str, int, Stop]]:
        """Yield every stop in order of time, with its vehicle and its index."""
        for _, vehicle, number in self._order:
            if isinstance(stop := self.visits[vehicle][number].place, Stop):
                yield vehicle, number, stop

    def _unserved_with_vehicles(self) -> list[Unserved]:
        stranded = self._state.revision.stranded
        others = (e for e in self._state.plan.unserved if e.vehicle and e not in stranded)
        return [*stranded, *others]

    def _who_goes_onward(self) -> dict[tuple[str, int], People]:
        """Tell, by stop, who stays aboard. A plan counts them by kind only where they get off."""
        later: dict[Pool, People] = defaultdict(People)
        for entry in self._unserved_with_vehicles():
            later[entry.id, entry.vehicle] = later[entry.id, entry.vehicle].plus(counted_in(entry))
        onward, boarded = {}, set()
        for vehicle, number, stop in reversed(list(self._stops())):
            who = People()
            if stop.onward:
                who = later[stop.id, vehicle].pick(People(stop.onward))
                later[stop.id, vehicle] = later[stop.id, vehicle].minus(who)
                who = who.plus(self._on_no_list(stop.id).pick(People(stop.onward - who.total)))
                onward[vehicle, number] = who = who.plus(People(stop.onward - who.total))
            if (pool := _source(stop, vehicle))[1]:
                later[pool] = later[pool].plus(who).plus(counted_in(stop))
            if not stop.aboard:
                boarded.add((stop.id, vehicle))
        # Release 1 did not keep the stops of a trapped vehicle.
        for request, vehicle in sorted(later.keys() - boarded):
            for part in take(self._pools[request, ""], later[request, vehicle]):
                self._pools[request, vehicle].append(part._replace(state="aboard", vehicle=vehicle))
        return onward

    def _on_no_list(self, request: str) -> People:
        """Return those of a request whom the plan neither brings in nor lists as unserved."""
        plan, left = self._state.plan, self._state.requests[request].everyone
        entries: list[Stop | Unserved] = [stop for trip in plan.trips for stop in trip.stops]
        for entry in (*entries, *plan.unserved):
            if entry.id == request:
                left = left.minus(counted_in(entry))
        return left

    def _drive(self) -> None:
        """Make the visits that lie behind, in order of time."""
        state, needed = self._state, Counter[Pool]()
        certain = set()
        for vehicle, number, stop in self._stops() if state.reports else ():
            if not stop.aboard and is_certain(state.itineraries[vehicle], number):
                certain.add((vehicle, number))
                needed[_source(stop, vehicle)] += stop.people + stop.onward
        for pool, _, people in self._follow_ups():
            needed[pool] += people
        on_trip: dict[str, list[int]] = defaultdict(list)
        for _, vehicle, number in self._order:
            if number >= self._made[vehicle]:
                continue
            visit = self.visits[vehicle][number]
            if isinstance(visit.place, Trip):
                stops = on_trip.pop(vehicle, [])
                if not visit.is_halt:
                    self._unload(vehicle, stops, visit, visit.place)
                continue
            stop = visit.place
            on_trip[vehicle].append(number)
            pool = _source(stop, vehicle)
            like = counted_in(stop).plus(self._onward.get((vehicle, number), People()))
            if (vehicle, number) in certain:
                needed[pool] -= like.total
                parts = take(self._pools[pool], like)
                parts += take(self._pools[stop.id, ""], People(like.total - total_of(parts).total))
            else:
                spare = total_of(self._pools[pool]).total - needed[pool]
                parts = take(self._pools[pool], like.pick(People(max(0, spare))))
            self._board(vehicle, number, stop, parts)

    def _board(self, vehicle: str, number: int, stop: Stop, parts: list[Part]) -> None:
        visit, who = self.visits[vehicle][number], total_of(parts)
        report = visit.report_of("boarded")
        if not stop.aboard:
            parts = [Part(stop.id, who, "aboard", bool(report), vehicle, "", visit.arrive_s)]
            parts = [part._replace(report=report) for part in parts if who.total]
        self._pools[stop.id, vehicle] += parts
        if who.total != visit.boarders or report:
            onward = min(stop.onward, who.total)
            brought = who.pick(counted_in(stop)).pick(People(who.total - onward))
            stop = replace(stop, **brought.as_fields(), onward=onward)
            self.visits[vehicle][number] = visit._replace(place=stop)

    def _get_off(self, vehicle: str, number: int) -> list[Part]:
        """Take a stop's people off the vehicle. Some may have changed to another at a breakdown."""
        visit = self.visits[vehicle][number]
        stop = visit.place
        assert isinstance(stop, Stop)
        parts = take(self._pools[stop.id, vehicle], counted_in(stop)) if stop.people else []
        if (who := total_of(parts)).total < stop.people:
            stop = replace(stop, **who.as_fields(), onward=visit.boarders - who.total)
            self.visits[vehicle][number] = visit._replace(place=stop)
        return parts

    def _unload(self, vehicle: str, numbers: list[int], end: Visit, trip: Trip) -> None:
        """Bring in the people of a trip's stops."""
        parts = [part for number in numbers for part in self._get_off(vehicle, number)]
        # For the whole vehicle and for each request, the last report, or the last with a count.
        said = {r.request: r for r in sorted(end.reports, key=lambda r: r.people is not None)}
        short, right = set(), set()
        for name, report in said.items():
            expected = sum(part.people.total for part in parts if name in ("", part.id))
            if report.people is None or report.people == expected:
                right.add(name)
                continue
            self.miscounts.append(Miscount(report, expected))
            if report.people < expected:
                short.add(name)
        is_counted = "" in right and said[""].people is not None
        boarded = {part.id for part in parts if part.is_confirmed}
        for part in parts:
            arrival = said.get(part.id)
            if arrival and arrival.people is None and part.id in boarded and not part.is_confirmed:
                # The name may be that of those who boarded at another stop.
                arrival = None
            if not arrival and (is_counted or part.is_confirmed) and "" not in short:
                arrival = said.get("")
            arrival = None if part.id in short else arrival
            self._settled[part.id].append(
                part._replace(
                    state="arrived",
                    is_confirmed=arrival is not None,
                    facility=trip.facility,
                    arrive_s=end.arrive_s,
                    arrival=arrival,
                )
            )

    def _follow_ups(self) -> Iterator[tuple[Pool, Report, int]]:
        """Yield where people are who did not answer or refused, the report, and their number."""
        people = follow_ups(self._state.reports)
        sources = {
            report: _source(stop, vehicle)
            for vehicle, number, stop in (self._stops() if people else ())
            for report in self.visits[vehicle][number].reports
        }
        for report, count in people.items():
            yield sources.get(report, (report.request, "")), report, count

    def _set_aside(self) -> None:
        """Settle those who are cancelled, did not answer or refused."""
        cancelled = self._state.cancelled
        for pool, report, people in self._follow_ups():
            for part in take(self._pools[pool], People(people)):
                kind: PersonState = "refused" if report.kind == "refused" else "no_answer"
                own = Part(part.id, part.people, kind, True, report.vehicle, report=report)
                self._settled[part.id].append(_cancelled(own) if part.id in cancelled else own)
        for request in cancelled.keys() & self._settled.keys():
            self._settled[request] += map(_cancelled, self._pools.pop((request, "")))

    def _book(self) -> None:
        """Settle those who are on a trip that is not over, or who are stranded."""
        for vehicle, visits in self.visits.items():
            for span in trip_spans(visits):
                end = visits[span[-1]]
                if span[-1] >= self._made[vehicle] and not end.is_halt:
                    for number in span[:-1]:
                        self._book_stop(vehicle, visits[number], number < self._made[vehicle], end)
        for entry in self._unserved_with_vehicles():
            parts = take(self._pools[entry.id, entry.vehicle], counted_in(entry))
            if entry not in self._state.revision.stranded:
                parts = [_at_roadside(part, _position(entry)) for part in parts]
            self._settled[entry.id] += parts

    def _book_stop(self, vehicle: str, visit: Visit, is_made: bool, end: Visit) -> None:
        stop, trip = visit.place, end.place
        assert isinstance(stop, Stop)
        assert isinstance(trip, Trip)
        pool = (stop.id, vehicle) if is_made else _source(stop, vehicle)
        for part in take(self._pools[pool], counted_in(stop)):
            if not (is_made or stop.aboard):
                part = _at_roadside(part, _position(stop)) if stop.transfer_from else part
                part = part._replace(pickup_s=visit.arrive_s)
            self._settled[stop.id].append(
                part._replace(vehicle=vehicle, facility=trip.facility, arrive_s=end.arrive_s)
            )

    def _all_parts(self) -> Iterator[Part]:
        """Yield each request's parts, with those that are left in the pools."""
        state, broken = self._state, self._state.broken_down
        waiting = {report.request: report for report in state.reports if report.kind == "waiting"}
        for (request, _), left in self._pools.items():
            # The plan no longer lists those who were rescued, so these must come first.
            self._settled[request][:0] = left
        for request, settled in self._settled.items():
            parts = [
                _at_roadside(part, None)
                if part.state == "aboard" and part.vehicle in broken
                else part
                for part in settled
            ]
            parts = _with_rescued(parts, state.rescued(request))
            for part in sorted(parts, key=lambda part: (part.arrive_s is None, part.arrive_s)):
                if part.state == "waiting" and request in waiting:
                    part = part._replace(is_confirmed=True, report=waiting[request])
                yield part


def _with_rescued(parts: list[Part], rescued: int) -> list[Part]:
    """Cancel so many of those who are adrift or, if it turns out that none are, of the waiting."""
    if not rescued:
        return parts
    result: list[Part] = []
    for part in sorted(parts, key=lambda part: not part.is_adrift):
        rest = [part]
        if part.is_adrift or part.state == "waiting":
            gone = take(rest, People(rescued))
            rescued -= total_of(gone).total
            result += map(_cancelled, gone)
        result += rest
    return result


def _source(stop: Stop, vehicle: str) -> Pool:
    """Return where the people of a vehicle's stop come from."""
    return stop.id, vehicle if stop.aboard else stop.transfer_from


def _position(entry: Stop | Unserved) -> LonLat | None:
    return None if entry.lon is None or entry.lat is None else (entry.lon, entry.lat)


def _at_roadside(part: Part, position: LonLat | None) -> Part:
    """Return those who were aboard as waiting beside their vehicle."""
    return Part(
        part.id,
        part.people,
        is_confirmed=part.is_confirmed,
        report=part.report,
        beside=part.vehicle,
        roadside=position,
    )


def _cancelled(part: Part) -> Part:
    return Part(part.id, part.people, "cancelled", is_confirmed=True)
