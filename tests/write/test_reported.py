"""What a pack shows once reports have come in."""

import random
import re

import pandas as pd
import pytest

import abrp_geo
from tests.write.reading import cells, rows, saved, table

COLUMNS = ("time", "event", "request", "vehicle", "people")


def reported(plan, at_s, *reports, **news):
    return abrp_geo.replan(plan, at_s, reports=pd.DataFrame(reports, columns=COLUMNS), **news)


@pytest.fixture
def under_way(two_trips):
    """The first trip is counted in, and on the second the first door stays shut."""
    trip, (shut, _) = two_trips.trips[0], two_trips.trips[1].stops
    return reported(
        two_trips,
        shut.arrive_s + 125,
        (trip.arrive_s + 120, "arrived", None, "bus-1", 4),
        (shut.arrive_s + 120, "no_answer", shut.id, "bus-1", None),
    )


def test_confirmed_arrivals_and_a_follow_up_in_every_file(two_trips, under_way, tmp_path):
    pack, (shut, other) = saved(under_way, tmp_path / "pack"), two_trips.trips[1].stops
    served = {("a", "arrived", "yes"), ("b", "arrived", "yes"), (other.id, "waiting", "no")}
    assert set(cells(pack / "manifest.csv", "id", "state", "confirmed")) == served
    everyone = cells(pack / "people.csv", "id", "state", "confirmed")
    assert sorted(everyone) == sorted([*served, (shut.id, "no_answer", "yes")])
    planned_s = two_trips.trips[0].arrive_s
    times = cells(pack / "people.csv", "id", "planned_arrive_s", "reported_arrive_s")
    assert ("a", str(planned_s), str(planned_s + 120)) in times
    assert "of 8 people: 2 waiting; 4 arrived (4 confirmed); 2 no answer." in str(under_way)
    assert "FOLLOW UP: 2 people" in str(under_way)
    assert "unserved" not in str(under_way).lower()
    assert cells(pack / "unserved.csv", "id", "follow_up", "boat_or_air") == [
        (shut.id, "yes", "no")
    ]
    assert (shut.id, "no_answer") in cells(pack / "changes.csv", "id", "change")
    statuses = dict(cells(pack / "notices.csv", "id", "status"))
    assert (statuses["a"], statuses[shut.id]) == ("picked up", "no_answer")
    assert table(pack, "follow_ups")[0][:3] == [shut.id, "2 people", "0555 0101"]
    assert table(pack, "facilities")[0][1:4] == ["4", "0", "2"]
    assert table(pack, "reports")[-1][-1].endswith("2 min late")


def test_a_stop_where_nobody_boarded_says_why(two_trips, under_way, tmp_path):
    pack, shut = saved(under_way, tmp_path / "pack"), two_trips.trips[1].stops[0]
    stop = under_way.layers()["stops"].set_index("id").loc[shut.id]
    assert (stop.people, stop.whereabouts) == (0, "no answer")
    assert "no answer" in (pack / "gpx/bus-1.gpx").read_text("utf-8")
    sheet = (pack / "sheets/bus-1.html").read_text("utf-8")
    assert (sheet.count("no answer"), sheet.count("Pick up"), sheet.count("✔")) == (1, 1, 0)


def test_nobody_is_late_at_a_stop_where_nobody_boarded(town, tmp_path):
    calls = town.grid().table((300, 190), (700, 610), id=list("ab"), deadline=["09:00", "12:00"])
    plan = town.plan(calls, start="2026-03-14T09:00")
    (stop,) = (stop for stop in plan.trips[0].stops if stop.late_s)
    plan = reported(plan, stop.arrive_s + 5, (stop.arrive_s, "no_answer", "a", None, None))
    pack = saved(plan, tmp_path / "pack")
    assert "LATE" not in str(plan)
    assert not plan.layers()["stops"].late_s.any()
    for name in ("sheets/bus-1.html", "gpx/bus-1.gpx", "map.html"):
        assert "min late" not in (pack / name).read_text("utf-8")


def test_the_map_lists_follow_ups_apart(under_way, open_page, tmp_path):
    page = open_page(saved(under_way, tmp_path / "pack") / "map.html")
    assert "2 people to FOLLOW UP" in page.locator("#follow-ups").inner_text()
    assert page.locator("#unserved").count() == 0
    page.locator("#follow-ups button").click()
    assert "no answer at" in page.locator(".leaflet-popup").inner_text()
    assert "Arrived: 4 confirmed" in page.locator("#trips").inner_text()


def test_a_count_that_differs_is_shown_until_it_is_settled(two_trips, tmp_path):
    at_s = two_trips.trips[0].arrive_s
    short = reported(two_trips, at_s + 5, (at_s, "arrived", None, "bus-1", 3))
    later = abrp_geo.replan(short, at_s + 10)
    pack = saved(later, tmp_path / "later")
    for text in (
        str(later),
        table(pack, "miscounts")[0][0],
        (pack / "map.html").read_text("utf-8"),
    ):
        assert "counted 3, but expected 4" in text
    assert table(pack, "facilities")[0][1] == "0"
    settled = reported(later, at_s + 15, (at_s, "arrived", None, "bus-1", 4))
    pack = saved(settled, tmp_path / "settled")
    assert "but expected" not in str(settled) + (pack / "situation.html").read_text("utf-8")
    assert table(pack, "facilities")[0][1] == "4"


def test_follow_ups_exit_with_0_and_are_retracted_by_the_id_in_the_pack(two_trips, cli, tmp_path):
    two_trips.save(tmp_path / "plan")
    stop = two_trips.trips[0].stops[0]
    (tmp_path / "log.csv").write_text(f"time,event,request\n{stop.arrive_s},refused,{stop.id}\n")
    at = ("--at", stop.arrive_s + 5)
    status, out, _ = cli("replan", "plan", *at, "--reports", "log.csv", "--cancel", "c", "--out", 1)
    assert (status, "FOLLOW UP" in out) == (0, True)
    ids = {row["event"]: row["id"] for row in rows(tmp_path / "1/events.csv")}
    assert re.search(rf"\b{ids['refused']}\b", out)
    assert cli("replan", 1, *at, "--retract", ids["refused"], ids["cancelled"], "--out", 2)[0] == 0
    assert set(cells(tmp_path / "2/people.csv", "state", "confirmed")) == {("waiting", "no")}
    log = cells(tmp_path / "2/events.csv", "event", "retracted")
    assert {("refused", "yes"), ("cancelled", "yes"), ("retraction", "no")} <= set(log)


def test_an_anonymous_pack_keeps_the_states_and_loses_the_people(town, tmp_path):
    names = [f"Secret {letter}" for letter in "abc"]
    calls = town.grid().table((300, 190), (700, 610), (100, 790), id=names, name=names)
    plan = town.plan(calls.assign(phone="secret 0555", notes="secret"), load_time=30)
    first, second, third = plan.trips[0].stops
    plan = reported(
        plan,
        second.depart_s,
        (first.arrive_s, "boarded", first.id, None, 2),
        (second.arrive_s, "refused", second.id, None, None),
        cancel=[third.id],
    )
    own, shared = saved(plan, tmp_path / "own"), tmp_path / "shared"
    plan.save(shared, anonymous=True, geojson=True)
    files = [path for path in shared.rglob("*") if path.is_file()]
    assert [path.name for path in files if b"secret" in path.read_bytes().lower()] == []
    for name, columns in {
        "people.csv": ("people", "state", "confirmed", "events"),
        "events.csv": ("id", "event", "people"),
    }.items():
        assert cells(shared / name, *columns) == cells(own / name, *columns)
    assert table(shared, "totals")[0] == ["Confirmed", "0", "2", "0", "0", "1", "1", "4"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_the_files_agree_on_everyone_whatever_is_reported(town, tmp_path, seed):
    draw = random.Random(seed)
    homes = [(draw.randrange(110, 790), draw.choice([190, 390, 610])) for _ in range(10)]
    calls = town.grid().table(*homes, people=[draw.randint(1, 5) for _ in homes])
    plan, now_s = town.plan(calls, capacity=6, vehicles=3, load_time=20), 0
    named, counted = set(), set()
    for number in range(4):
        then_s, now_s = now_s, now_s + draw.randint(150, 500)
        reports = []
        for trip in plan.trips:
            for stop in trip.stops:
                kind = draw.choice(["boarded", "no_answer", "refused", None, None])
                if kind and stop.people and not stop.aboard and then_s < stop.arrive_s <= now_s:
                    reports.append((stop.arrive_s, kind, stop.id, trip.vehicle, None))
                    named.add(stop.id)
            if then_s < trip.arrive_s <= now_s and draw.random() < 0.5:
                reports.append((trip.arrive_s, "arrived", None, trip.vehicle, None))
                counted.add(trip.vehicle)
        news = {"reports": pd.DataFrame(reports, columns=COLUMNS)} if reports else {}
        plan = abrp_geo.replan(plan, now_s, **news, broken_down=["bus-1"] if number == 1 else [])
        pack = saved(plan, tmp_path / str(number))
        people = pd.read_csv(pack / "people.csv", keep_default_na=False)
        assert dict(people.groupby("id").people.sum()) == {r.id: r.people for r in plan.requests}
        confirmed = people[people.confirmed == "yes"]
        assert set(confirmed.id) <= named
        assert set(confirmed[confirmed.state == "arrived"].vehicle) <= counted
        on_trips = people[people.facility != ""]
        assert by_state(pd.read_csv(pack / "manifest.csv")) == by_state(on_trips)
        (line,) = re.findall(r"(?m)^After .* people: (.*)$", str(plan))
        said = {state: int(count) for count, state in re.findall(r"(?:^|; )(\d+) (\w+)", line)}
        assert said == {state.split("_")[0]: count for state, count in by_state(people).items()}


def by_state(frame):
    return dict(frame.groupby("state").people.sum())
