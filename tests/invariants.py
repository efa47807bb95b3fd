"""What must hold for any plan, checked on its JSON alone."""

import json
from collections import defaultdict
from functools import cache
from importlib.resources import files

import jsonschema
import msgspec

from abrp_geo.model.plan import PlanData
from abrp_geo.read.subjects.plan_checks import check_whole
from tests import rules, support


@cache
def _schema():
    return jsonschema.Draft202012Validator(
        json.loads((files("abrp_geo") / "plan.schema.json").read_text())
    )


def check(plan, *, ran_ahead=False):
    """A vehicle that `ran_ahead` has the stops that it gained all dated at the re-plan."""
    data = plan if isinstance(plan, dict) else json.loads(plan.to_json())
    # Whatever we save, we must open again.
    check_whole(msgspec.convert(data, PlanData))
    # This takes longer than making a small plan.
    if support.runs_slow_tests:
        _schema().validate(data)
    broken = rules.broken(data, rules=rules.ALWAYS)
    assert not broken, broken
    assert all(entry["reason"] for entry in data["unserved"])
    _check_vehicles(data, ran_ahead)
    trips, summary = data["trips"], data["summary"]
    assert summary["total_arrival_s"] == sum(
        t["arrive_s"] * s["people"] for t in trips for s in t["stops"]
    )
    assert [t["depart_s"] for t in trips] == sorted(t["depart_s"] for t in trips)
    # Otherwise each vehicle has a queue of its own: those who have called, and whom it can serve.
    one_queue = len(data["facilities"]) == 1 and not data["settings"]["start"]
    one_queue &= len({str(vehicle | {"id": ""}) for vehicle in data["vehicles"]}) == 1
    # These let a trip pass over the head of the queue.
    one_queue &= not any(v.get("layouts") or v.get("until_s") for v in data["vehicles"])
    one_queue &= not any(request.get("party") for request in data["requests"])
    if data["method"] not in ("regroup", "given") and not data["revision"] and one_queue:
        queue = {request["id"]: place for place, request in enumerate(data["requests"])}
        places = [
            place for trip in trips for place in sorted(queue[s["id"]] for s in trip["stops"])
        ]
        assert places == sorted(places)
    return data


def _check_vehicles(data, ran_ahead):
    plan, by_vehicle = rules.Plan(rules.Incident(data), data["trips"]), defaultdict(list)
    for trip in data["trips"]:
        by_vehicle[trip["vehicle"]].append(trip)
    # Until then, boarding and unloading took what time the reports have left for them.
    known_s = plan.incident.at_s if plan.incident.reports else -1
    for vehicle in data["vehicles"]:
        free_s = arrived_s = vehicle["ready_s"]
        for trip in by_vehicle[vehicle["id"]]:
            assert trip["depart_s"] >= (free_s if trip["depart_s"] > known_s else arrived_s)
            assert trip["people"] == sum(stop["people"] for stop in trip["stops"])
            _check_times(plan, trip, ran_ahead, known_s)
            arrived_s = trip["arrive_s"]
            free_s = arrived_s if ran_ahead else plan.ends_s(trip)


def _check_times(plan, trip, ran_ahead, known_s):
    clock, incident = trip["depart_s"], plan.incident
    for stop, leg in zip(trip["stops"], trip["legs"], strict=False):
        assert stop["arrive_s"] == clock + leg["drive_s"] + stop["wait_s"]
        if isinstance(incident.requests[stop["id"]]["time"], str):
            assert stop["arrive_s"] >= incident.called_s(stop["id"])
        clock = stop["depart_s"]
        if ran_ahead or stop["arrive_s"] <= known_s or not stop["people"]:
            continue
        own_s = incident.boarding_s(plan.people(stop))
        # The plan does not say which of the row's people went onward.
        each_s = [s for _, s in incident.boardings(rules.everyone(incident.requests[stop["id"]]))]
        least_s, most_s = (own_s + stop.get("onward", 0) * s for s in (min(each_s), max(each_s)))
        boarding_s = stop["depart_s"] - stop["arrive_s"]
        assert boarding_s == 0 if stop.get("aboard") else least_s <= boarding_s <= most_s
    if trip["legs"]:
        assert trip["arrive_s"] == clock + trip["legs"][-1]["drive_s"] + trip.get("wait_s", 0)
