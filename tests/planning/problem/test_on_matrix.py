import json

import numpy as np
import pandas as pd
import pytest

import abrp_geo
from tests.invariants import check

IDS = ["yard", "home", "crash", "hospital", "gym", "spare"]
# Along one road, at these many seconds from the yard. Nothing leads back to the yard.
ALONG = np.array([0, 100, 300, 700, 150, 900])
MATRIX = pd.DataFrame(abs(ALONG[:, None] - ALONG), IDS, IDS).assign(yard=np.nan)
FILES = {
    "requests": pd.DataFrame({"id": ["home", "crash"], "people": [6, 1], "priority": ["3", "red"]}),
    "facility": pd.DataFrame({"id": ["gym", "hospital"], "kind": ["shelter", "hospital"]}),
    "vehicles": pd.DataFrame({"id": ["van"], "capacity": [3], "start": ["yard"]}),
}


def test_a_whole_incident_from_the_command_line(cli):
    MATRIX.to_csv("matrix.csv")
    flags = []
    for name, table in FILES.items():
        table.to_csv(f"{name}.csv", index=False)
        flags += [f"--{name}", f"{name}.csv"]
    status, output, messages = cli("solve", "matrix.csv", *flags, "--weights", "red=20", "--json")
    plan = check(json.loads(output))
    trips = [(trip["facility"], trip["people"], trip["arrive_s"]) for trip in plan["trips"]]
    assert trips == [("hospital", 1, 700), ("gym", 3, 1350), ("gym", 3, 1450)]
    assert (status, "Nobody waits at 1 row of the matrix: spare" in messages) == (0, True)
    outcomes = json.loads(cli("compare", "matrix.csv", *flags, "--json")[1])["outcomes"]
    assert outcomes[1]["summary"]["total_arrival_s"] == plan["summary"]["total_arrival_s"]


@pytest.mark.parametrize("method", ["gr", "ordered", "regroup"])
def test_the_matrix_of_an_incident_gives_the_plan_of_its_roads(town, method):
    requests = town.grid().table(
        (100, 190), (700, 590), (300, 790), id=["a", "b", "c"], people=[9, 2, 1], priority=[3, 1, 2]
    )
    on_roads = town.plan(requests, capacity=4, vehicles=2, method=method)
    matrix = abrp_geo.travel_matrix(
        requests, town.latlon(50, -5), roads=town.path, drive_on="right"
    )
    solved = abrp_geo.solve_matrix(matrix, 4, requests=requests, vehicles=2, method=method)
    assert solved.summary == on_roads.summary


def test_without_requests_one_person_waits_wherever_there_is_no_facility_or_start():
    plan = abrp_geo.solve_matrix(MATRIX, facility="gym", vehicles=FILES["vehicles"])
    assert [request.id for request in plan.requests] == ["home", "crash", "hospital", "spare"]


def test_what_the_matrix_cannot_join_is_named():
    matrix = MATRIX.copy()
    matrix.loc[["home", "gym"]] = np.nan
    plan = abrp_geo.solve_matrix(matrix, **FILES)
    assert [(u.id, u.people, u.cause) for u in plan.unserved] == [("home", 6, "unreachable")]
    assert any("cannot be used" in warning and "gym" in warning for warning in plan.warnings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"requests": pd.DataFrame({"id": ["home", "Crash"]})}, r"row 2 \(Crash\)"),
        ({"requests": pd.DataFrame({"people": [2]})}, "--column id=NAME"),
        ({"facility": pd.DataFrame({"name": ["School"]})}, "no row of the matrix.*School"),
        ({"facility": "43.7,7.4"}, "neither a file nor an id"),
        ({"vehicles": FILES["vehicles"].assign(start="depot")}, "van: with a matrix"),
    ],
)
def test_an_id_that_is_no_row_is_refused(change, message):
    with pytest.raises(abrp_geo.InputError, match=message):
        abrp_geo.solve_matrix(MATRIX, **FILES | change)
