"""The manual's commands and code, and the examples, run as written."""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbclient import NotebookClient

import abrp_geo
from abrp_geo.cli.flags import GROUPS
from tests.invariants import check
from tests.release.schema import PATH, current_schema
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [shlex.split(line)[1:] for line in lines if line.startswith("abrp-geo ")]


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for folder in ("data", "examples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    # The reader's own files.
    pd.read_csv(ROOT / "data/monaco-requests.csv").to_excel(tmp_path / "calls.xlsx", index=False)
    shutil.copy(ROOT / "data/monaco.osm.pbf", tmp_path / "city.osm.pbf")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in PAGES if commands(p) or blocks(p, "python")], ids=lambda page: page.name
)
def test_the_manual_runs(page, checkout, cli):
    for text in blocks(page, "toml"):
        (checkout / text.splitlines()[0].removeprefix("# ")).write_text(text)
    for command in commands(page):
        status, _, messages = cli(*command)
        assert status in (0, 3), messages
    exec("".join(blocks(page, "python")), {})


def test_links_lead_somewhere_and_every_flag_is_described():
    for page in PAGES:
        for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
    described = (ROOT / "docs/cli.md").read_text("utf-8")
    assert [
        flag for flags in GROUPS.values() for flag in flags if f"`--{flag}" not in described
    ] == []
    assert [
        name
        for name in abrp_geo.__all__
        if f"`{name}" not in (ROOT / "docs/python.md").read_text("utf-8")
    ] == []


def test_the_published_schema_is_the_models():
    assert json.loads(PATH.read_bytes()) == current_schema()


def test_the_flood_example(checkout):
    names = runpy.run_path("examples/flood.py")
    plan, revised = check(names["plan"]), check(names["revised"])
    assert [entry["cause"] for entry in plan["unserved"]] == ["in_closure"]
    assert {trip["facility"] for trip in plan["trips"]} == {"princess-grace", "cardio"}
    assert revised["summary"]["people"] == plan["summary"]["people"] + 6


def test_the_flood_examples_reds_come_first_under_the_default_method(checkout, cli):
    _, output, _ = cli(*commands(ROOT / "docs/inputs.md")[0], "--json")
    classes = check(json.loads(output))["summary"]["by_priority"]
    red, yellow, green = (classes[name]["mean_arrival_s"] for name in ("red", "yellow", "green"))
    assert red < 22 * 60 < yellow < green


@pytest.mark.slow
@pytest.mark.parametrize(
    ("script", "page"),
    [
        ("first_plan.py", "abrp-first-plan/map.html"),
        ("fleet_size.py", "abrp-fleet-size/report.html"),
    ],
)
def test_the_other_examples(checkout, script, page):
    runpy.run_path(f"examples/{script}")
    assert "OpenStreetMap" in Path(page).read_text("utf-8")


@pytest.mark.slow
def test_the_notebook(checkout):
    notebook = NotebookClient(nbformat.read("examples/analysis.ipynb", 4)).execute()
    shown = json.dumps([cell.get("outputs") for cell in notebook.cells])
    assert "<iframe" in shown
    assert "east" in shown
