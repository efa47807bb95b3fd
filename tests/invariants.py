"""What must hold for any plan, checked on its JSON alone."""

import json
from collections import Counter, defaultdict
from datetime import datetime
from functools import cache
from importlib.resources import files
from math import inf
from zoneinfo import ZoneInfo

import jsonschema


@cache
def _schema():
    return jsonschema.Draft202012Validator(
        json.loads((files("abrp_geo") / "plan.schema.json").read_text())
    )


def check(plan, *, ran_ahead=False):
    """A vehicle that `ran_ahead` has the stops that it gained all dated at the re-plan."""
    data = plan if isinstance(plan, dict) else json.loads(plan.to_json())
    _schema().validate(data)
    _check_people(data)
    _check_vehicles(data, ran_ahead)
    trips, summary = data["trips"], data["summary"]
    assert summary["total_arrival_s"] == sum(
        t["arrive_s"] * s["people"] for t in trips for s in t["stops"]
    )
    assert [t["depart_s"] for t in trips] == sorted(t["depart_s"] for t in trips)
    deadlines = {
        r["id"]: r["deadline_s"] for r in data["requests"] if r.get("deadline_s") is not None
    }
    stops = [stop for trip in trips for stop in trip["stops"] if stop["people"]]
    # Those who change vehicle or stay aboard had been picked up before.
    for stop in (
        stop for stop in stops if not stop.get("aboard") and not stop.get("transfer_from")
    ):
        assert stop.get("late_s", 0) == max(0, stop["arrive_s"] - deadlines.get(stop["id"], inf))
    assert summary["late_people"] == sum(stop["people"] for stop in stops if stop.get("late_s"))
    # Otherwise each vehicle has a queue of its own: those who have called, and whom it can serve.
    one_queue = len(data["facilities"]) == 1 and not data["settings"]["start"]
    one_queue &= len({str(vehicle | {"id": ""}) for vehicle in data["vehicles"]}) == 1
    if data["method"] != "regroup" and not data["revision"] and one_queue:
        queue = {request["id"]: place for place, request in enumerate(data["requests"])}
        places = [
            place for trip in trips for place in sorted(queue[s["id"]] for s in trip["stops"])
        ]
        assert places == sorted(places)
    return data


def _check_people(data):
    counted, arrivals = Counter(), Counter()
    for trip in data["trips"]:
        for stop in trip["stops"]:
            counted[stop["id"]] += stop["people"]
            arrivals[trip["facility"]] += stop["people"]
    for entry in data["unserved"]:
        assert entry["reason"]
        counted[entry["id"]] += entry["people"]
    classes = {request["id"]: request["priority"] or "green" for request in data["requests"]}
    accepts = {facility["id"]: facility.get("accepts") for facility in data["facilities"]}
    for trip in data["trips"]:
        aboard = {classes[stop["id"]] for stop in trip["stops"] if stop["people"]}
        assert accepts[trip["facility"]] is None or aboard <= set(accepts[trip["facility"]])
    cancelled = data["revision"]["cancelled"] if data["revision"] else []
    counted.update(data["revision"]["rescued"] if data["revision"] else {})
    for request in data["requests"]:
        assert counted[request["id"]] <= request["people"]
        assert counted[request["id"]] == request["people"] or request["id"] in cancelled
    for facility in data["facilities"]:
        assert facility["beds"] is None or arrivals[facility["id"]] <= facility["beds"]


def _check_vehicles(data, ran_ahead):
    settings, requests = data["settings"], {request["id"]: request for request in data["requests"]}
    by_vehicle = defaultdict(list)
    for trip in data["trips"]:
        by_vehicle[trip["vehicle"]].append(trip)
    for vehicle in data["vehicles"]:
        free_s = vehicle["ready_s"]
        for trip in by_vehicle[vehicle["id"]]:
            assert trip["depart_s"] >= free_s
            floor = sum(
                s["people"] * settings["seats"][requests[s["id"]]["mobility"]]
                for s in trip["stops"]
            )
            assert vehicle["capacity"] is None or floor <= vehicle["capacity"] + 1e-9
            assert trip["people"] == sum(stop["people"] for stop in trip["stops"])
            _check_times(trip, requests, settings, ran_ahead)
            free_s = trip["arrive_s"] + trip["people"] * settings["unload_time"] * (not ran_ahead)


def _unix_s(text, settings):
    moment, zone = datetime.fromisoformat(text), ZoneInfo(settings.get("timezone") or "UTC")
    return moment.replace(tzinfo=moment.tzinfo or zone).timestamp()


def _check_times(trip, requests, settings, ran_ahead):
    clock = trip["depart_s"]
    for stop, leg in zip(trip["stops"], trip["legs"], strict=False):
        request = requests[stop["id"]]
        assert stop["arrive_s"] == clock + leg["drive_s"] + stop["wait_s"]
        if settings["start"] and isinstance(request["time"], str):
            called_s = _unix_s(request["time"], settings) - _unix_s(settings["start"], settings)
            assert stop["arrive_s"] >= called_s
        each_s = settings["load_time"] + settings["extra_load_time"][request["mobility"]]
        boarding_s = (stop["people"] + stop.get("onward", 0)) * each_s * (not stop.get("aboard"))
        assert stop["depart_s"] == stop["arrive_s"] + boarding_s or ran_ahead or not stop["people"]
        clock = stop["depart_s"]
    if trip["legs"]:
        assert trip["arrive_s"] == clock + trip["legs"][-1]["drive_s"]
