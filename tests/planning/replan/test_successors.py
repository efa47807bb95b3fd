"""A plan that is re-planned twice gives a warning, and two folders."""

import json
import subprocess
import sys

import pytest

import abrp_geo
from abrp_geo.errors import AbrpWarning

WARNING = "re-planned already"


@pytest.fixture
def pack(old, tmp_path):
    old.save(tmp_path / "packs/first")
    return tmp_path / "packs/first"


@pytest.mark.slow
@pytest.mark.parametrize("out", [None, "packs/mine", "elsewhere/mine"])
def test_the_second_run_names_the_first(cli, pack, tmp_path, out):
    status, _, said = cli("replan", pack, "--at", 300, *(("--out", out) if out else ()))
    assert (status, WARNING in said) == (0, False)
    other = tmp_path / (out or "packs/first-replan-1")
    before = (other / "plan.json").read_bytes()
    status, _, said = cli("replan", pack, "--at", 360)
    assert (status, said.count(WARNING)) == (0, 1)
    assert f"revision 1, of 5 min, is in {other.resolve()}." in said
    assert (other / "plan.json").read_bytes() == before
    assert WARNING not in cli("replan", other, "--at", 400)[2]


@pytest.mark.slow
def test_python_warns_too_and_the_plan_is_the_same(pack):
    first = abrp_geo.replan(pack, 300)
    first.save(pack.with_name("second"))
    with pytest.warns(AbrpWarning, match="second"):
        assert abrp_geo.replan(pack, 300) == first


@pytest.mark.slow
def test_the_revisions_of_a_plan_that_was_written_over_do_not_count(cli, town, pack):
    cli("replan", pack, "--at", 300)
    town.plan((300, 190)).save(pack)
    (pack.parent / "damaged").mkdir()
    (pack.parent / "damaged/plan.json").write_text("{")
    status, _, said = cli("replan", pack, "--at", 30)
    assert (status, WARNING in said) == (0, False)


def test_a_run_that_cannot_save_leaves_no_folder(cli, pack, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("abrp_geo.write.folder.write_atomically", fail)
    assert cli("replan", pack, "--at", 300)[0] == 1
    assert [folder.name for folder in pack.parent.iterdir()] == ["first"]


@pytest.mark.slow
def test_runs_at_once_get_a_folder_each_and_the_later_is_warned(pack):
    command = [sys.executable, "-m", "abrp_geo", "replan", pack, "--at"]
    runs = [
        subprocess.Popen([*command, at], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        for at in ("300", "360")
    ]
    assert sorted(WARNING.encode() in run.communicate()[1] for run in runs) == [False, True]
    saved = [json.loads(path.read_bytes()) for path in pack.parent.glob("*-replan-*/plan.json")]
    assert sorted(plan["revision"]["at_s"] for plan in saved) == [300, 360]
