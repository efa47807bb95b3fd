"""Nobody at the desk can type a flag, so no message there may ask for one."""

import re
from pathlib import Path

import pytest

import abrp_geo
from abrp_geo import messages
from abrp_geo.desk.wording import DeskRenderer, asks_how_to_read
from abrp_geo.messages.message import CATALOGUE
from tests.messages.samples import sample
from tests.support import ROOT

FLAG = r"(?<![\w-])--[a-z]"
RENDERER = DeskRenderer(Path("desk"))


def test_every_message_with_a_flag_has_words_for_the_desk():
    flagged = [
        message
        for definition in CATALOGUE.values()
        if not definition.stub.__module__.endswith(("command_line", "curves", "forecasts"))
        and re.search(FLAG, (message := sample(definition)).text)
    ]
    assert len(flagged) > 50
    assert [one.code for one in flagged if re.search(FLAG, RENDERER.render(one))] == []


def test_no_message_names_a_method_by_its_id():
    own = (d for d in CATALOGUE.values() if not d.stub.__module__.endswith(("line", "forecasts")))
    texts = {definition.code: RENDERER.render(sample(definition)) for definition in own}
    assert [code for code, text in texts.items() if re.search(r"\b(gr|regroup)\b", text)] == []


def refusal(call, *arguments, **keywords):
    with pytest.raises(abrp_geo.InputError) as raised:
        call(*arguments, **keywords)
    return RENDERER.render(raised.value.message)


@pytest.mark.parametrize("setting", ["load_time", "unload_time", "walk", "slowdown", "max_delay"])
def test_a_setting_out_of_range_is_named_in_words(town, setting):
    incident = town.table((100, 5)), town.latlon(50, -5), 4
    said = refusal(abrp_geo.plan, *incident, method="regroup", **{setting: 10**9})
    assert re.fullmatch(r"The [a-z ]+ must be .* not 1000000000\.", said)


def test_news_of_an_unknown_id_is_refused_in_words(town):
    roads = town.grid().save()
    plan = abrp_geo.plan(town.table((100, 5)), town.latlon(50, -5), 4, roads=roads)
    for news in ("cancel", "reopen", "broken_down", "out_of_service"):
        assert refusal(abrp_geo.replan, plan, 0, **{news: ["x"]}).startswith("The plan has no x.")
    assert refusal(abrp_geo.replan, plan, 0, late={"x": 60}).startswith("The plan has no x.")
    assert refusal(abrp_geo.replan, plan, 0, late={"bus-1": 10**9}).startswith("The delay, in")


@pytest.mark.slow
def test_whatever_is_dropped_in_the_page_speaks_of_no_flag_and_no_path(open_desk):
    desk = open_desk()
    desk.do("begin", origin="new")
    said = []
    for path in sorted((ROOT / "tests/cases/files").iterdir()):
        file = desk.upload(path.name, path.read_bytes())
        desk.do("set", fields=dict.fromkeys(("requests", "facilities", "vehicles"), file))
        desk.do("set", fields={"closures": file})
        for shown in desk.survey()["files"].values():
            texts = [shown["problem"], *shown["warnings"]]
            assert shown["asksHowToRead"] == any("More about" in text for text in texts)
            said += texts
    assert sum(map(bool, said)) > 40
    assert [text for text in said if re.search(f"{FLAG}|desk-files|failed", text)] == []


def test_a_users_own_words_are_not_taken_for_flags():
    words = "Closed: Mill Road --start of bridge. See changes.csv."
    assert RENDERER.render(messages.uncoded(words)) == words


def test_the_fields_for_reading_a_file_open_just_where_a_remedy_names_them():
    for code, definition in CATALOGUE.items():
        message = sample(definition)
        assert asks_how_to_read(message) == ("More about" in RENDERER.render(message)), code


def test_the_page_is_told_what_it_would_otherwise_read_from_sentences(open_desk, town):
    desk = open_desk().set_up(town)
    desk.put_in_force()
    desk.do("clock", held_s=30)
    call = {"id": "call-1", "address": "Row 600 & Row 800"}
    shown = desk.document(desk.preview(calls=[call], broken_down=["bus-2"])["plan"])
    assert [one["isRoutine"] for one in shown["fleet"]] == [True, False]
    assert shown["fleet"][0]["instruction"].startswith("Carry on")
    assert {"Row 600", "Row 800"} <= set(shown["unserved"][0]["streets"])
    assert shown["news"][0] == "New requests: call-1."
    assert not any(line.startswith(("Revision", "bus-")) for line in shown["news"])
