import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

import abrp_geo
from abrp_geo.forecast.calibration import fit_constants
from abrp_geo.forecast.fleets import fleet_trip_sizes
from abrp_geo.forecast.sampling import where_they_live
from abrp_geo.forecast.tours import Tours
from abrp_geo.read.subjects.population import read_population
from abrp_geo.read.table import ReadOptions
from abrp_geo.solve.tsp.tours import shortest_tour
from abrp_geo.storage import cache_path
from tests.solve.cases import by, plain_problem, random_times

CORNERS = [(0, 0), (100, 0), (0, 100), (100, 100)]


def square_beta(stops, tours):
    """`random_times` scatters points on a square of 900 m."""
    lengths = [
        shortest_tour(random_times(seed, stops + 1, metric=True)).length for seed in range(tours)
    ]
    return fit_constants([Tours(stops, lengths, lengths, 1, 1)], 0.81).beta


@pytest.mark.slow
def test_beta_falls_towards_the_textbook_value():
    betas = [square_beta(5, 60), square_beta(20, 30), square_beta(60, 4)]
    assert betas == sorted(betas, reverse=True)
    assert 0.72 < betas[-1] < 0.84


@pytest.mark.slow
def test_a_plans_prediction_is_near_its_routed_times(demo_plan):
    fit = demo_plan.calibration
    assert fit.predicted_mean_arrival_s == pytest.approx(demo_plan.summary.mean_arrival_s, rel=0.15)
    assert fit.beta_interval[0] < fit.beta < fit.beta_interval[1]
    hull = gpd.GeoSeries(
        [shapely.MultiPoint([(r.lon, r.lat) for r in demo_plan.requests]).convex_hull], crs=4326
    )
    assert fit.area_km2 == pytest.approx(hull.to_crs(32632).area[0] / 1e6, rel=0.01)


@pytest.mark.parametrize(
    ("people", "capacity", "vehicles"), [(40, 8, 1), (50, 6, 3), (9, 20, 4), (3, 5, 8), (47, 7, 5)]
)
def test_the_forecast_sizes_trips_as_the_planner_does(people, capacity, vehicles):
    routes = by(
        "gr", plain_problem(60 - 60 * np.eye(people + 1, dtype=int), capacity, vehicles)
    ).schedule
    assert [timed.people for timed in routes] == fleet_trip_sizes(people, capacity, vehicles)


@pytest.mark.slow
def test_forecast_and_study_agree_and_the_second_forecast_reads_no_roads(town, monkeypatch):
    inputs = {"people": 60, "facility": town.grid(8).latlon(50, -5), "capacity": 6, "load_time": 20}
    inputs |= {"roads": town.save(), "deadline": 3600}
    forecast = abrp_geo.forecast_fleet(**inputs, vehicles=2)
    study = abrp_geo.study(**inputs, vehicles=range(1, 6), incidents=20)
    last_s = study.table().query("vehicles == 2").last_arrival_s
    low, high = forecast.estimates[0].last_arrival_interval_s
    assert forecast.estimates[0].last_arrival_s == pytest.approx(last_s.median(), rel=0.05)
    p90_s = study.table().query("vehicles == 2").p90_arrival_s
    assert forecast.estimates[0].p90_arrival_s == pytest.approx(p90_s.median(), rel=0.05)
    assert last_s.between(low, high).mean() >= 0.7
    assert abs(study.findings[0].smallest_fleet - forecast.fits[0].smallest_fleet) <= 1
    monkeypatch.delattr("abrp_geo.roads.map.cache.fetch")
    assert abrp_geo.forecast_fleet(**inputs, vehicles=2) == forecast
    assert "no fleet can" in str(abrp_geo.forecast_fleet(**inputs | {"deadline": 30}))


def test_cached_tours_are_sampled_again_if_their_warning_is_unknown(town, tmp_path, monkeypatch):
    monkeypatch.setenv("ABRP_GEO_CACHE", str(tmp_path / "own-cache"))
    inputs = {"people": 5, "facility": town.grid(3).latlon(50, -5), "capacity": 1}
    inputs["roads"] = town.save()
    forecast = abrp_geo.forecast_fleet(**inputs)
    (path,) = cache_path("tours").iterdir()
    cached = json.loads(path.read_text())
    path.write_text(json.dumps(cached | {"warnings": [{"code": "from_another_build"}]}))
    assert abrp_geo.forecast_fleet(**inputs) == forecast
    assert json.loads(path.read_text()) == cached


def test_people_are_drawn_where_they_live():
    shapes = [shapely.Polygon([(1, 1), (2, 1), (1, 2)]), shapely.Point(5, 5), shapely.Point(9, 9)]
    population = read_population(
        gpd.GeoDataFrame({"pop": [300, 100, 0]}, geometry=shapes, crs=4326), ReadOptions()
    )
    drawn = where_they_live(population, None)(np.random.default_rng(0), 4000)
    shares = [shapely.intersects_xy(shape, drawn).mean() for shape in shapes]
    assert shares == pytest.approx([0.75, 0.25, 0], abs=0.03)
    assert len(np.unique(drawn, axis=0)) > 2500


def test_a_calibration_lists_its_tours_and_draws_them_where_people_live(town):
    inputs = {"facility": town.grid(8).latlon(50, -5), "capacity": 2, "roads": town.save()}

    def calibrated(x, y):
        lat, lon = zip(*(town.latlon(x + dx, y + dy) for dx, dy in CORNERS), strict=True)
        homes = pd.DataFrame({"lat": lat, "lon": lon, "people": 10})
        return abrp_geo.calibrate(**inputs, population=homes)

    near, far = calibrated(50, 5), calibrated(550, 595)
    assert far.kappa_s > 2 * near.kappa_s
    assert len(far.sampled_tours) == far.tours
    betas = [t.metres / (t.stops * far.area_km2 * 1e6) ** 0.5 for t in far.sampled_tours]
    assert np.mean(betas) == pytest.approx(far.beta, rel=0.01)
    with pytest.raises(abrp_geo.InputError, match="not both"):
        abrp_geo.calibrate(**inputs, requests="calls.csv", population="grid.csv")


def test_a_given_beta_scales_the_forecast(town):
    inputs = {"people": 12, "facility": town.grid(6).latlon(50, -5), "capacity": [2, 1]}
    inputs |= {"roads": town.save(), "vehicles": 1}
    fitted = abrp_geo.forecast_fleet(**inputs)
    beta, own = fitted.fits[0].calibration.beta, fitted.estimates[0]
    for factor in (1, 2):
        given = abrp_geo.forecast_fleet(**inputs, beta=factor * beta)
        assert given.fits[0].calibration.beta == pytest.approx(factor * beta, abs=1e-4)
        for name in ("last_arrival_s", "paper_last_arrival_s"):
            expected = pytest.approx(factor * getattr(own, name), rel=0.01)
            assert getattr(given.estimates[0], name) == expected
    assert "was given, and not fitted" in str(given)
    with pytest.raises(abrp_geo.InputError, match="beta"):
        abrp_geo.forecast_fleet(**inputs, beta=0)
