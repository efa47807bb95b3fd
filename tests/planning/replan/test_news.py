"""What `replan` makes of the files and flags that it is given."""

import csv

import pandas as pd
import pytest
from shapely import Point

import abrp_geo
from tests.invariants import check

HOMES = [(100, 190), (300, 590), (300, 590), (700, 790)]


def one(**cells):
    return pd.DataFrame([cells])


def said(plan):
    return "\n".join([*plan.revision.changes, *plan.warnings])


def request_of(plan, own_id):
    return next(request for request in plan.requests if request.id == own_id)


@pytest.mark.parametrize(
    ("news", "message"),
    [
        ({"cancel": ["nobody"]}, "no nobody"),
        ({"out_of_service": "tram"}, "no tram"),
        ({"broken_down": "tram"}, "no tram. Use its ids as written: bus-1, bus-2"),
        ({"late": {"tram": 5}}, "no tram"),
        ({"late": {"bus-1": 1e9}}, "--late must be"),
        ({"reopen": "bridge"}, "it has none"),
        ({"at": "10:00"}, "give seconds"),
        ({"vehicles": one(capacity=9)}, "has no id"),
        ({"vehicles": one(id="van")}, "no capacity"),
        ({"requests": one(id="new", people=2)}, "no column gives the position"),
    ],
)
def test_news_that_cannot_be_used_is_refused(old, news, message):
    with pytest.raises(abrp_geo.InputError, match=message):
        abrp_geo.replan(old, **({"at": 60} | news))


def test_the_mobility_and_the_count_of_wheelchairs_stay_in_step(town):
    old = town.grid().plan(town.table(*HOMES, people=2, wheelchairs=1), capacity=8)
    last = old.trips[-1].stops[-1].id

    def after(**cells):
        request = request_of(abrp_geo.replan(old, 1, requests=one(id=last, **cells)), last)
        return request.mobility, request.everyone.wheelchairs

    assert after(wheelchairs="no") == after(mobility="walking") == ("walking", 0)
    assert after(mobility="wheelchair", notes="ramp") == ("wheelchair", 1)
    assert after(stretchers=1) == ("stretcher", 1)


def test_a_known_id_changes_only_what_its_row_gives(town):
    old = town.grid().plan(
        town.table(*HOMES, people=2, priority="yellow", notes="gate"), capacity=4
    )
    rows = pd.DataFrame({"id": ["r4", "r3"], "people": [3, None], "mobility": [None, "wheelchair"]})
    new = abrp_geo.replan(old, 5, requests=rows)
    assert [
        (r["people"], r["priority"], r["mobility"], r["notes"]) for r in check(new)["requests"][2:]
    ] == [
        (2, "yellow", "wheelchair", "gate"),
        (3, "yellow", "walking", "gate"),
    ]
    assert "Updated: r4 (people 2 → 3), r3 (mobility walking → wheelchair)." in said(new)


def test_someone_who_has_moved_is_fetched_from_the_new_place(town, old):
    new = abrp_geo.replan(old, 5, requests=town.table((410, 100), id="r12", deadline=9000))
    (stop,) = (stop for trip in new.trips for stop in trip.stops if stop.id == "r12")
    assert ((stop.lat, stop.lon), request_of(new, "r12").deadline_s) == (
        town.latlon(410, 100),
        9000,
    )


def test_those_who_are_in_stay_as_they_were(town, old):
    first = old.trips[0]
    rows = town.table((410, 100), id=first.stops[0].id, mobility="stretcher")
    new = abrp_geo.replan(old, first.arrive_s, requests=rows)
    assert (new.trips, new.requests) == (old.trips, old.requests)
    assert "If it is someone else" in said(new)


@pytest.mark.parametrize("first_has_ids", [True, False])
@pytest.mark.parametrize("has_ids", [True, False])
def test_the_whole_list_again_adds_only_the_new(town, first_has_ids, has_ids):
    rows = town.grid().table(*HOMES, HOMES[1], id=list("abcde"), people=[1, 2, 2, 3, 2])
    old = town.plan(rows[:4] if first_has_ids else rows[:4].drop(columns="id"), capacity=3)
    rows = rows[::-1].assign(lat=lambda table: table.lat.round(5))
    new = abrp_geo.replan(old, 200, requests=rows if has_ids else rows.drop(columns="id"))
    assert (check(new)["summary"]["people"], len(new.requests)) == (10, 5)
    assert new.requests[:4] == old.requests
    again = abrp_geo.replan(new, 300, requests=rows if has_ids else rows.drop(columns="id"))
    assert again.requests == new.requests


@pytest.mark.parametrize(
    ("points", "columns", "message"),
    [
        (HOMES[:1], {}, "cannot be told apart"),
        (HOMES, {"people": [1, 1, 1, 4]}, r"cannot be told apart .* row 4 \(d\)"),
        (HOMES[::-1], {"id": list("abcd")}, "ids have changed places"),
        (HOMES, {"id": list("wxyz")}, "have new ids"),
    ],
)
def test_rows_that_cannot_be_told_apart_stop_the_run(town, points, columns, message):
    old = town.grid().plan(town.table(*HOMES, id=list("abcd")))
    with pytest.raises(abrp_geo.InputError, match=message):
        abrp_geo.replan(old, 5, requests=town.table(*points, **columns))


def test_a_name_tells_neighbours_apart(town):
    old = town.grid().plan(town.table(*HOMES, name=["Ali", "Bo", "Cy", "Di"]))
    new = abrp_geo.replan(old, 5, requests=town.table(*HOMES[1:3], name=["Cy", "Ed"], people=3))
    assert {r.name: r.people for r in new.requests} == {
        "Ali": 1,
        "Bo": 1,
        "Cy": 3,
        "Di": 1,
        "Ed": 3,
    }
    with pytest.raises(abrp_geo.InputError, match="reuse an id"):
        abrp_geo.replan(old, 5, requests=town.table((5, 5), id="r1", name="Flo"))


def test_the_cancelled_come_back_only_when_their_status_says_so(town, old):
    gone = abrp_geo.replan(old, 5, requests=one(id="r12", status="Rescued"))
    listed = abrp_geo.replan(gone, 6, requests=one(id="r12", people=1))
    wanted = abrp_geo.replan(listed, 7, requests=one(id="r12", status="open"))
    assert [plan.summary.people for plan in (gone, listed, wanted)] == [11, 11, 12]
    assert "stay cancelled" in said(listed)


def test_a_new_call_does_not_overtake_those_with_no_time(town):
    old = town.grid().plan(*HOMES, start="09:00")
    assert (
        abrp_geo.replan(old, "09:01", requests=town.table((5, 5), time="09:00")).requests[-1].id
        == "r5"
    )


def test_times_of_day_run_on_into_the_next_day(town):
    old = town.grid().plan(*HOMES, start="2026-03-14T09:00")
    night = abrp_geo.replan(
        abrp_geo.replan(old, "22:00"), "02:00", requests=town.table((5, 5), time="01:58")
    )
    assert (night.revision.at_s, f"{night.requests[-1].time:%d %H:%M}") == (17 * 3600, "15 01:58")
    with pytest.raises(abrp_geo.InputError, match="before this plan's own beginning"):
        abrp_geo.replan(night, "01:30")


def test_a_vehicle_joins_where_and_when_it_is_told(town, old):
    new = abrp_geo.replan(old, 5, vehicles=town.table((700, 805), id="van", capacity=6, ready=100))
    first = next(trip for trip in check(new)["trips"] if trip["vehicle"] == "van")
    assert (first["depart_s"], new.summary.objective < old.summary.objective) == (100, True)


def test_a_facility_opens_fills_and_closes(town, old):
    def ends(plan):
        return [t["facility"] for t in check(plan)["trips"] if t["arrive_s"] > plan.revision.at_s]

    at = old.trips[0].arrive_s
    opened = abrp_geo.replan(old, at, facility=town.table((500, 805), id="gym", beds=4))
    assert "gym" in ends(opened)
    full = abrp_geo.replan(opened, at, facility=one(id="facility", beds=0))
    assert (set(ends(full)), {entry.cause for entry in full.unserved}) == ({"gym"}, {"no_beds"})
    assert "of which 0 are free" in said(full)
    closed = abrp_geo.replan(opened, at, facility=one(id="gym", status="closed"))
    assert (set(ends(closed)), closed.unserved) == ({"facility"}, ())
    assert abrp_geo.replan(closed, at, facility=one(id="gym", beds=9)).revision.closed_facilities
    assert "gym" in ends(abrp_geo.replan(closed, at, facility=one(id="gym", status="open")))


def test_a_closure_is_known_by_its_shape_and_not_by_its_id(town, old):
    first = abrp_geo.replan(old, 5, closures=town.closures(Point(800, 700), id=["1"]))
    second = abrp_geo.replan(
        first, 5, closures=town.closures(Point(800, 700), Point(800, 100), id=["2", "1"])
    )
    assert [closure.id for closure in second.closures] == ["1", "closure-2"]
    assert abrp_geo.replan(second, 5, reopen=["1"]).closures == second.closures[1:]


def test_a_first_plan_leaves_out_what_is_not_in_force(town):
    rows = town.grid().table(*HOMES, status=["open", "cancelled", "who knows", None])
    ends = town.table((50, -5), (500, 805), id=["near", "far"], status=["CLOSED", "open"])
    plan = town.plan(rows, facility=ends)
    assert ([r.id for r in plan.requests], plan.trips[0].facility) == (["r1", "r3", "r4"], "far")
    assert "the status is not known" in " ".join(plan.warnings)


@pytest.mark.slow
def test_what_changed_fits_a_screen_and_the_pack_has_the_rest(town, tmp_path):
    homes = [(x, y) for y in (190, 590, 790) for x in range(20, 800, 30)]
    old = town.grid().plan(town.table(*homes), capacity=2, vehicles=20, start="09:00")
    new = abrp_geo.replan(old, 30, broken_down=["bus-20"], cancel=[f"r{n}" for n in range(60, 75)])
    assert len(new.revision.changes) <= 20
    assert max(map(len, new.revision.changes)) <= 120
    assert any(line.startswith("bus-20: Broken down") for line in new.revision.changes)
    new.save(tmp_path / "pack")

    def rows(name):
        return list(csv.DictReader((tmp_path / "pack" / name).read_text("utf-8-sig").splitlines()))

    before, after = (
        {s.id: (t.vehicle, s.arrive_s, t.arrive_s) for t in p.trips for s in t.stops}
        for p in (old, new)
    )
    assert {
        row["id"]: (row["old_arrive_s"], row["new_vehicle"]) for row in rows("changes.csv")
    } == {
        name: (str(was[2]), after.get(name, [""])[0])
        for name, was in before.items()
        if after.get(name) != was
    }
    for row in rows("radio.csv"):
        stops = [
            [s.id for t in p.trips if t.vehicle == row["vehicle"] for s in t.stops]
            for p in (old, new)
        ]
        assert (row["sheet_changed"] == "yes") == (stops[0] != stops[1])
        assert "Revision 1, at 09:01 on " in (
            tmp_path / f"pack/sheets/{row['vehicle']}.html"
        ).read_text("utf-8")


def test_an_anonymous_revision_names_nobody(town, tmp_path):
    names = ["Ali Baba", "Bo Peep", "Cy Young", "Di Ross"]
    old = town.grid().plan(town.table(*HOMES, id=names, name=names), capacity=2, vehicles=2)
    at = old.trips[0].stops[0].arrive_s + 1
    new = abrp_geo.replan(
        old, at, broken_down=old.trips[0].vehicle, cancel=[old.trips[0].stops[1].id]
    )
    new.save(tmp_path / "pack", anonymous=True)
    everything = b"".join(path.read_bytes() for path in (tmp_path / "pack").rglob("*.*"))
    assert [name for name in names if name.encode() in everything] == []
    assert b"Cancelled: request-" in everything


def test_a_row_like_one_that_is_in_is_not_passed_over_in_silence(town):
    old = town.grid().plan(*HOMES)
    with pytest.raises(abrp_geo.InputError, match="cannot be told apart"):
        abrp_geo.replan(old, 9000, requests=town.table(HOMES[0]))
    assert "had already: 4." in said(abrp_geo.replan(old, 9000, requests=town.table(*HOMES)))


def test_a_deadline_keeps_its_day_unless_the_row_gives_another(town):
    rows = town.grid().table(*HOMES, id=list("abcd"), deadline="10:00")
    old = abrp_geo.replan(town.plan(rows, start="2026-03-14T09:00"), 0, broken_down="bus-1")
    rows["deadline"] = ["10:00", "2026-03-15 10:00", "10:30", None]
    new = abrp_geo.replan(old, "20:00", requests=rows)
    assert [request.deadline_s / 3600 for request in new.requests] == [1, 25, 25.5, 1]


def test_a_closure_that_its_file_has_as_reopened_ends(town, old):
    closed = abrp_geo.replan(old, 5, closures=town.closures(Point(800, 700), status=["closed"]))
    again = abrp_geo.replan(closed, 9, closures=town.closures(Point(800, 700), status=["reopened"]))
    assert (len(closed.closures), again.closures) == (1, ())


def test_a_new_facility_or_vehicle_that_is_not_in_force_is_reported(town, old):
    gym = town.table((500, 805), id="gym", status="closed")
    new = abrp_geo.replan(old, 5, facility=gym, vehicles=one(id="van", status="broken down"))
    assert "Left out by their status: gym, van." in new.revision.changes
    assert (new.facilities, new.vehicles) == (old.facilities, old.vehicles)
