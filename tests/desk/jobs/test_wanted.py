"""Which jobs a state calls for."""

from datetime import datetime

import pytest

from abrp_geo.desk.jobs.wanted import wanted_jobs
from abrp_geo.desk.store.events import Begun, State
from abrp_geo.desk.store.forms import CallForm, RoadChoice, Setup

BEGUN = Begun(datetime(2026, 3, 14), "new")


@pytest.mark.parametrize(("city_mb", "is_waited_for"), [(5, True), (0, False)])
def test_a_list_does_not_wait_for_a_whole_region(town, monkeypatch, city_mb, is_waited_for):
    monkeypatch.setattr("abrp_geo.roads.sources.files._CITY_MB", city_mb)
    path = town.grid().save()
    bare, listed = (
        wanted_jobs(
            path.parent, State(begun=BEGUN, setup=Setup(roads=RoadChoice(path.name), calls=own))
        )
        for own in ((), (CallForm(id="a", at=town.latlon(0, 0)),))
    )
    assert (bare["place"].loads == listed["place"].loads) == is_waited_for
