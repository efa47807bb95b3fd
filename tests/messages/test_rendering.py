"""The templates' rules, and messages that come back from a saved plan."""

import json
import pickle
from collections.abc import Iterable

import numpy as np
import pytest

import abrp_geo
from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.messages.message import CATALOGUE, define
from abrp_geo.messages.parameters import Id, UserText
from abrp_geo.model.stored_messages import warnings_of


@pytest.fixture(autouse=True)
def own_definitions():
    before = set(CATALOGUE)
    yield
    for code in CATALOGUE.keys() - before:
        del CATALOGUE[code]


def test_lists_singulars_and_remedies():
    @define("{count:,} rows: {ids:some}; {cells!r: or }.", "Mend {ids}.", one="One row.")
    def bad_rows(count: int, ids: Iterable[Id], cells: Iterable[UserText]) -> Message: ...

    assert bad_rows(np.int64(1200), list("abcdefghij"), ["x", 2]).text == (
        "1,200 rows: a, b, c, d, e, f, g, h and 2 more; 'x' or '2'. "
        "Mend a, b, c, d, e, f, g, h, i, j."
    )
    assert bad_rows(1, ["a"], []).text == "One row. Mend a."


def test_a_users_braces_are_not_a_template():
    assert messages.sentences([messages.uncoded("{text} {0.__class__}")]).text == (
        "{text} {0.__class__}"
    )


def test_text_must_say_whose_it_is_and_a_code_is_used_once():
    @define("{name}")
    def careless(name: str) -> Message: ...

    with pytest.raises(TypeError, match="not one of the types"):
        careless("Ann")
    with pytest.raises(ValueError, match="two messages"):
        define("Again.")(careless.stub)


def test_an_error_keeps_its_code_between_processes_and_users_can_still_raise_one():
    error = pickle.loads(pickle.dumps(abrp_geo.InputError(messages.line_number(3))))
    assert (error.args, error.message) == (("line 3",), Message("line_number", {"number": 3}))
    assert str(abrp_geo.InputError("My own words.")) == "My own words."
    assert abrp_geo.AbrpError().args == ()


@pytest.mark.parametrize(
    "stored",
    [
        {"code": "from_a_later_version", "params": {"name": "Ann"}},
        {"code": "line_number", "params": {}},
        {"code": "line_number", "params": {"number": "Ann"}},
        {"code": "line_number", "params": {"number": [1]}},
        {"code": "time_of_day", "params": {"time": "Ann"}},
        {"code": "sentences", "params": {"sentences": [{"code": "gone"}]}},
    ],
)
def test_a_message_that_this_version_does_not_know_falls_back_on_its_sentence(
    demo_plan, tmp_path, stored
):
    saved = json.loads(demo_plan.to_json()) | {"warnings": ["Ann."], "warning_messages": [stored]}
    (tmp_path / "plan.json").write_text(json.dumps(saved))
    plan = abrp_geo.load_plan(tmp_path)
    assert plan.warnings == ("Ann.",)
    assert warnings_of(plan) == (messages.uncoded("Ann."),)
