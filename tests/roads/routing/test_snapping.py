import pytest

from abrp_geo import InputError
from tests.invariants import check


def test_snaps_along_the_road_and_not_to_a_junction(town):
    town.way((0, 0), (2000, 0), name="Long")
    town.way((0, 0), (0, 60), (1000, 60), name="Other")
    stop = town.plan((1000, -12)).trips[0].stops[0]
    assert (stop.street, stop.snap_m) == ("Long", pytest.approx(12, abs=0.2))


@pytest.mark.parametrize(
    "tags", [{"tunnel": "yes"}, {"bridge": "viaduct"}, {"highway": "motorway", "oneway": "no"}]
)
def test_no_stop_in_tunnels_on_bridges_or_on_motorways(town, tags):
    town.grid().way((0, 0), (200, 200), **tags)
    assert town.plan((100, 100)).trips[0].stops[0].snap_m == pytest.approx(100, abs=1)


def test_a_scrap_is_passed_over_but_an_island_is_not(town):
    town.grid().way((900, 100), (900, 160))
    town.way((1000, 400), (1000, 800), (1400, 800), (1400, 400), (1000, 400))
    plan = town.plan((905, 130), (995, 600), (5000, 0))
    assert [stop.id for stop in plan.trips[0].stops] == ["r1"]
    assert [(entry.id, entry.cause) for entry in plan.unserved] == [
        ("r2", "unreachable"),
        ("r3", "off_road"),
    ]
    assert plan.unserved[1].reason == "3.6 km from the nearest road"
    check(plan)


def test_a_one_way_trap_is_unserved(town):
    town.grid().way((800, 0), (1100, 0), oneway="yes")
    assert "both there and back" in town.plan((1090, 5)).unserved[0].reason


def test_whoever_a_limit_cuts_off_is_told_which_and_an_ambulance_fetches_them(town, tmp_path):
    town.grid().way((800, 0), (900, 0), maxweight="7.5", name="Weak Bridge", bridge="yes")
    town.way((900, 0), (1500, 0))
    entry = town.plan((1400, -5)).unserved[0]
    assert entry.cause == "vehicle_limit"
    assert "weight limit of 7.5 t" in entry.reason
    assert "Weak Bridge" in entry.reason
    (tmp_path / "fleet.csv").write_text("id,capacity,profile\nb,20,bus\na,2,ambulance\n")
    plan = town.plan((300, 190), (1400, -5), vehicles=tmp_path / "fleet.csv")
    assert {stop.id: trip.vehicle for trip in plan.trips for stop in trip.stops} == {
        "r1": "b",
        "r2": "a",
    }


def test_swapped_coordinates_are_named(town):
    requests = town.grid().table((300, 190), (500, 190), (700, 190))
    with pytest.raises(InputError, match="swapped for r1, r2, r3"):
        town.plan(requests.rename(columns={"lat": "lon", "lon": "lat"}))
    requests.iloc[1] = requests.iloc[1].to_numpy()[::-1]
    assert "swapped" in town.plan(requests).unserved[0].reason


def test_a_facility_off_the_map_is_refused(town):
    with pytest.raises(InputError, match=r"No facility can be used.*km from the nearest road"):
        town.grid().plan((300, 190), facility=(9000, 0))


def turns_round(plan):
    return sum(step.turn == "turn_round" for leg in plan.trips[0].legs for step in leg.steps)


def test_a_bus_stays_out_of_a_dead_end_for_someone_at_its_mouth(town):
    town.grid().way((400, 0), (400, -300), name="Dead End")
    at_the_mouth, further_in = town.plan((392, -25)), town.plan((392, -60))
    assert (at_the_mouth.trips[0].stops[0].street, turns_round(at_the_mouth)) == ("Row 0", 0)
    assert (further_in.trips[0].stops[0].street, turns_round(further_in)) == ("Dead End", 1)


@pytest.mark.parametrize("better", ["circle", "loop"])
def test_a_circle_or_a_loop_beats_a_nearer_dead_end(town, better):
    town.grid().way((800, 0), (1000, 0), (1200, 0), (1300, 0), name="Long Road")
    town.way((1200, 0), (1200, 40))
    if better == "circle":
        town.way((1300, 0), (1360, 0), (2000, 0))
        town.node((1360, 0), highway="turning_circle")
    else:
        town.way((1300, 0), (1340, 0), (1340, -40), (1300, -40), (1300, 0))
    plan = town.plan((1000, -8))
    assert (1200, 40) not in town.route(plan)
    assert ((1360, 0) if better == "circle" else (1340, -40)) in town.route(plan)
    assert (2000, 0) not in town.route(plan)
