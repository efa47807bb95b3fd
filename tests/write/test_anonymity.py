"""Whatever users typed about a person, and wherever they typed it, stays out of a shared pack."""

import json
from dataclasses import replace
from typing import get_args

import pytest
from msgspec import structs

import abrp_geo
from abrp_geo.messages.message import CATALOGUE
from abrp_geo.messages.parameters import Kind
from abrp_geo.model import events
from abrp_geo.model.inputs import Address, Closure, Request
from abrp_geo.model.stored_messages import with_warnings
from abrp_geo.write.anonymity import anonymised
from tests.invariants import check
from tests.messages.samples import sample

SECRET = "Secret Ann 555 0101"
HOMES = (300, 190), (700, 610), (100, 790)


def leaks(plan, folder):
    plan.save(folder, anonymous=True, geojson=True)
    check(abrp_geo.load_plan(folder))
    files = (path for path in folder.rglob("*") if path.is_file())
    return [path.name for path in files if b"secret" in path.read_bytes().lower()]


def as_release_2_saved_it(plan, folder):
    def without_messages(pairs):
        return {key: value for key, value in pairs if not key.endswith(("_message", "_messages"))}

    saved = json.loads(plan.to_json(), object_pairs_hook=without_messages)
    (folder / "old.json").write_text(json.dumps(saved))
    return abrp_geo.load_plan(folder / "old.json")


@pytest.mark.parametrize(
    "columns",
    [
        {"status": ["open", SECRET, "open"]},
        {"status": ["open", "open", "closed"], "id": ["a", "b", SECRET]},
        {"walk": [100, SECRET, 100]},
        {"deadline": [SECRET] * 3},
        {"together": [SECRET] * 3},
        {SECRET: ["2026-03-14 09:00", "2026-03-14 09:05", "2026-03-14 09:10"]},
    ],
    ids=lambda columns: " ".join(columns)[:12].replace(" ", "-"),
)
def test_a_cell_or_header_that_a_warning_quotes(town, tmp_path, columns):
    path = tmp_path / "Secret family.csv"
    town.grid().table(*HOMES, **columns).to_csv(path, index=False)
    plan = abrp_geo.plan(path, town.latlon(50, -5), 20, roads=town.save())
    assert "Secret Ann" in " ".join([*plan.warnings, *plan.reading.guessed])
    assert leaks(plan, tmp_path / "shared") == []
    assert len(anonymised(plan).warnings) == len(plan.warnings)
    assert leaks(as_release_2_saved_it(plan, tmp_path), tmp_path / "old") == []


def test_the_warning_is_kept_with_its_line_and_without_its_cell(town):
    plan = town.plan(town.grid().table(*HOMES, status=["open", SECRET, "open"]))
    assert (
        anonymised(plan)
        .warnings[0]
        .startswith(
            "[hidden]: the status is not known in row 2: '[hidden]'. These rows stay in force."
        )
    )


def test_no_message_in_the_catalogue_lets_users_text_through(demo_plan):
    private = dict.fromkeys((Kind.USER_TEXT, Kind.FILE, Kind.ID), SECRET)
    plan = with_warnings(demo_plan, [sample(one, private) for one in CATALOGUE.values()])
    assert plan.to_json().count(SECRET) > 400
    assert SECRET not in anonymised(plan).to_json()


def test_ids_that_are_names_get_the_same_alias_in_trips_orders_and_changes(town, tmp_path):
    names = [f"Secret {number}" for number in range(4)]
    calls = town.grid().table(*HOMES, (500, 5), id=names, name=names, people=[1, 1, 1, 0])
    first = town.plan(calls, capacity=1)
    news = town.table((310, 190), id=["Secret 1"], notes=SECRET, priority="red")
    plan = abrp_geo.replan(first, 5, requests=news, cancel=["Secret 2"])
    assert "Secret 1" in plan.revision.vehicles[0].instruction
    assert leaks(plan, tmp_path / "shared") == []
    shared = abrp_geo.load_plan(tmp_path / "shared")
    order = plan.revision.vehicles[0].instruction
    for named, aliased in zip(plan.requests, shared.requests, strict=True):
        order = order.replace(named.id, aliased.id)
    assert shared.revision.vehicles[0].instruction == order
    assert shared.trips[0].stops[0].id in order
    assert f"Cancelled: {shared.revision.cancelled[0]}." in shared.revision.changes
    assert leaks(as_release_2_saved_it(plan, tmp_path), tmp_path / "old") == []


def test_a_plan_of_release_2_keeps_its_orders_and_reasons_and_counts_its_warnings(town, tmp_path):
    calls = town.grid().table(*HOMES, (9000, 0), status=["open", SECRET, "open", "open"])
    plan = replace(abrp_geo.replan(first := town.plan(calls), 5), warnings=first.warnings)
    shared = anonymised(as_release_2_saved_it(plan, tmp_path))
    assert (shared.revision, shared.unserved) == (plan.revision, plan.unserved)
    (said,) = shared.warnings
    assert f"left out of this anonymous copy: {len(first.warnings)}." in said


def every_event(plan, name):
    """One event of each type, about the request `name`, with no field at its default."""
    was, new = Request(id=name, name=name), Request(id=name, people=2)
    facility, vehicle = plan.facilities[0], plan.vehicles[0]
    closure = Closure(id="c", geometry={})
    booking = events.Booking(people=1, vehicle="v", facility="f", pickup_s=1, arrive_s=2)
    seen = {"vehicle": "v", "facility": "f", "people": 2, "visit_s": 3, "planned_s": 4}
    fields = {
        events.Call: {"was": was, "new": new},
        events.FacilityNews: {"was": facility, "new": facility},
        events.VehicleNews: {"was": vehicle, "new": vehicle},
        events.RoadNews: {"was": closure, "new": closure},
        events.StatusChange: {"subject": "request", "name": name, "status": "out"}
        | {"undoes_pick_ups": True},
        events.Rescue: {"request": name, "people": 1},
        events.Delay: {"vehicle": "v", "seconds": 60},
        events.Report: {"kind": "boarded", "request": name, "is_timed": False, **seen},
        events.ToldCallers: {"bookings": {name: (booking,)}},
        events.ToldDriver: {"vehicle": "v", "sheet": ((name, 1), ("f", 2))},
        events.Retraction: {"event": "e1"},
    }
    log = [kind(id="e2", at_s=5, because="e1", **fields[kind]) for kind in get_args(events.Event)]
    assert all(getattr(e, f.name) != f.default for e in log for f in structs.fields(e))
    return log


def test_events_lose_only_what_is_private(demo_plan):
    # The request is no longer in the plan, and its id is no longer its name.
    call, *others = every_event(demo_plan, SECRET)
    private = {"phone": SECRET, "notes": SECRET, "address": Address(line=SECRET)}
    call = structs.replace(call, new=replace(call.new, **private, extra={"key": SECRET}))
    shared = anonymised(replace(demo_plan, events=(call, *others)))
    assert SECRET not in shared.to_json()
    alias = f"request-{len(demo_plan.requests) + 1}"
    call, *others = every_event(demo_plan, alias)
    assert shared.events == (structs.replace(call, was=Request(id=alias)), *others)
