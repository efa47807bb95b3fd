"""A damaged plan.json is refused in words, or else it can be printed and planned again."""

import json
from contextlib import suppress

import pytest
from hypothesis import strategies as st

import abrp_geo
from abrp_geo.model import polyline
from tests.fuzz.damage import damaged_bytes, damaged_json, fuzz
from tests.release.test_events import PLAN, ROADS

WHOLE = json.loads(PLAN.read_bytes())


@pytest.mark.slow
def test_a_plan_that_opens_can_be_used(tmp_path):
    path, roads, opened = tmp_path / "plan.json", abrp_geo.load_roads(ROADS), []

    def use(content):
        path.write_bytes(content)
        try:
            plan = abrp_geo.load_plan(path)
        except abrp_geo.InputError as error:
            assert str(path) in str(error)  # noqa: PT017
            return
        opened.append(str(plan))
        with suppress(abrp_geo.InputError):
            plan.save(tmp_path / "pack")
            abrp_geo.replan(plan, "09:08", roads=roads, late={"bus-1": 30})

    as_json = damaged_json(WHOLE).map(lambda data: json.dumps(data).encode())
    fuzz(st.one_of(as_json, damaged_bytes(PLAN.read_bytes())), use, examples=600)
    assert opened


def refusal(tmp_path, damage):
    data = json.loads(PLAN.read_bytes())
    damage(data)
    (tmp_path / "plan.json").write_text(json.dumps(data))
    with pytest.raises(abrp_geo.InputError, match=r"plan\.json: this is not a whole plan") as error:
        abrp_geo.load_plan(tmp_path)
    return str(error.value)


def test_a_route_that_is_cut_at_any_letter_is_refused(tmp_path):
    path = WHOLE["trips"][0]["legs"][0]["path"]
    assert len(polyline.decode(path)) > 2
    for length in range(len(path)):

        def cut(data, length=length):
            data["trips"][0]["legs"][0]["path"] = path[:length]

        assert "cut off" in refusal(tmp_path, cut)


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda plan: plan["trips"].pop(), "do not add up to its summary"),
        (lambda plan: plan["unserved"].pop(), "do not add up to its summary"),
        (lambda plan: plan["trips"][0]["stops"][0].update(people=9), "do not add up"),
        (lambda plan: plan["trips"][0]["stops"][0].update(lat=91), "trips.stops.lat is out of"),
        (lambda plan: plan["facilities"][0].update(lon=None), "half of a position"),
        (lambda plan: plan["requests"].append(plan["requests"][0]), "lists a twice"),
        (lambda plan: plan["events"][5].update(request="z"), "does not list z"),
        (lambda plan: plan["zones"][0]["geometry"].pop("coordinates"), "shape of North"),
        (lambda plan: plan["settings"]["curves"]["red"]["seconds"].pop(), "curve is damaged"),
        (lambda plan: plan["background"]["streets"][0].update(paths=["_"]), "cut off"),
    ],
)
def test_damage_is_named(tmp_path, damage, words):
    assert words in refusal(tmp_path, damage)
