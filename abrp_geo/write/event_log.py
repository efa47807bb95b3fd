"""`events.csv`: the news and reports of an incident, each with the id that retracts it."""

from typing import Any

from abrp_geo.clock import duration_text
from abrp_geo.incident.state import differences, state_of, subject_of
from abrp_geo.model.events import Delay, Event, Report, Rescue, Retraction, StatusChange, Update
from abrp_geo.model.plan import PlanData
from abrp_geo.write.spreadsheets import as_csv, clock_text, yes_or_no

_HEADER = (
    *("id", "at_s", "time", "event", "request", "vehicle", "facility", "closure", "people"),
    *("planned_s", "planned_time", "details", "retracted", "because"),
)
_STATUS_NAMES = {
    ("request", "out"): "cancelled",
    ("request", "in"): "wanted_again",
    ("facility", "out"): "closed",
    ("facility", "in"): "open_again",
    ("vehicle", "out"): "out_of_service",
    ("vehicle", "broken"): "broken_down",
    ("vehicle", "in"): "back_in_service",
}


def events_csv(plan: PlanData) -> bytes:
    """Return a row for each event, in the order in which they became known.

    What callers and drivers were told is left out, since it is no news.
    """
    state, clock = state_of(plan), plan.settings.clock
    rows = []
    for event in state.events:
        if cells := _cells(event):
            cells |= {"id": event.id, "at_s": event.at_s, "because": event.because}
            cells["retracted"] = yes_or_no(event.id in state.retracted)
            for seconds, time in (("at_s", "time"), ("planned_s", "planned_time")):
                if cells.get(seconds) is not None:
                    cells[time] = clock_text(clock.time_at(cells[seconds]))
            rows.append(list(map(cells.get, _HEADER)))
    return as_csv([_HEADER, *rows])


def _cells(event: Event) -> dict[str, Any]:
    """Return what an event is and what it is about, by column."""
    match event:
        case Report():
            own = ("request", "vehicle", "facility", "people", "planned_s")
            cells = {name: getattr(event, name) for name in own}
            return cells | {
                "event": event.kind,
                "details": "" if event.is_timed else "no time given",
            }
        case StatusChange():
            return {"event": _STATUS_NAMES[event.subject, event.status], event.subject: event.name}
        case Rescue():
            return {"event": "cancelled", "request": event.request, "people": event.people}
        case Delay():
            return {
                "event": "late" if event.seconds >= 0 else "ahead",
                "vehicle": event.vehicle,
                "details": duration_text(abs(event.seconds)),
            }
        case Retraction():
            return {"event": "retraction", "details": event.event}
        case Update():
            return _update_cells(event)
    return {}


def _update_cells(event: Update[Any]) -> dict[str, Any]:
    was, new = event.was, event.new
    thing: Any = new or was
    cells = {subject_of(event) or "closure": thing.id}
    if was is None or new is None:
        return cells | {"event": "added" if was is None else "ended"}
    return cells | {"event": "changed", "details": " ".join(differences(was, new))}
