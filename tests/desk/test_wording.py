"""Nobody at the desk can type a flag, so no message there may ask for one."""

import ast
import re
from pathlib import Path

import pytest

import abrp_geo
from abrp_geo.desk.wording import plainly
from tests.support import ROOT

PACKAGE = Path(abrp_geo.__file__).parent
FLAG = r"(?<![\w-])--[a-z]"
TERMINAL_ONLY = re.compile(r"cli/|qgis_plugin/|.*forecast|.*/(serving|located|plan_text)\.py")
# The desk's own calls cannot lead to these.
NEVER_MET = re.compile(
    r"^--(satisfaction|units|refresh|time-limit|walk needs|at \S+: this plan)"
    r"|anonymous copy|--bbox, not both|Say which roads"
)


def messages(node):
    """Every string but the docstrings, with 7 for what is filled in."""
    if isinstance(node, ast.JoinedStr):
        yield "".join(part.value if isinstance(part, ast.Constant) else "7" for part in node.values)
    elif isinstance(node, ast.Constant):
        yield str(node.value)
    elif not (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            yield from messages(child)


def test_every_message_with_a_flag_has_words_for_the_desk(tmp_path):
    flagged = [
        message
        for path in sorted(PACKAGE.rglob("*.py"))
        if path != PACKAGE / "desk/wording.py"
        and not TERMINAL_ONLY.match(path.relative_to(PACKAGE).as_posix())
        for message in messages(ast.parse(path.read_text(encoding="utf-8")))
        if " " in message and re.search(FLAG, message) and not NEVER_MET.search(message)
    ]
    assert len(flagged) > 50
    assert [text for text in flagged if re.search(FLAG, plainly(text, tmp_path))] == []


def refusal(call, *arguments, **keywords):
    with pytest.raises(abrp_geo.InputError) as raised:
        call(*arguments, **keywords)
    return plainly(str(raised.value), Path("desk"))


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


def test_whatever_is_dropped_in_the_page_speaks_of_no_flag_and_no_path(serve):
    desk = serve()
    desk.do("begin", origin="new")
    said = []
    for path in sorted((ROOT / "tests/cases/files").iterdir()):
        file = desk.upload(path.name, path.read_bytes())
        desk.do("set", fields=dict.fromkeys(("requests", "facilities", "vehicles"), file))
        desk.do("set", fields={"closures": file})
        for shown in desk.survey()["files"].values():
            said += [shown["problem"], *shown["warnings"]]
    assert sum(map(bool, said)) > 40
    assert [text for text in said if re.search(f"{FLAG}|desk-files|failed", text)] == []


def test_a_users_own_words_are_not_taken_for_flags(tmp_path):
    assert plainly("Closed: Mill Road--start of bridge", tmp_path).endswith("--start of bridge")
