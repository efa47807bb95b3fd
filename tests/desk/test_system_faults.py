"""The desk under faults that Windows causes, injected on any system."""

import sys
from types import SimpleNamespace

import pytest

from abrp_geo.desk.jobs import worker
from abrp_geo.desk.server import serving
from tests.desk import served


@pytest.mark.slow
@pytest.mark.parametrize("times", [1, 1_000])
def test_a_pack_that_cannot_be_renamed_still_comes_into_force(open_desk, town, refuse, times):
    desk = open_desk().set_up(town)
    refused = refuse(lambda target: "-revision-" in target.name and refused.count(target) < times)
    desk.put_in_force()
    desk.change(cancel=["h"])
    assert {path.name for path in refused} == {"001-revision-0", "002-revision-1"}
    assert desk.saved().revision.cancelled == ("h",)
    assert (desk.folder / "002-revision-1/sheets/bus-1.html").exists()
    assert not (desk.folder / ".desk-unconfirmed").exists()


@pytest.mark.slow
def test_the_desk_recovers_once_its_folder_can_be_written_again(open_desk, town, refuse):
    desk = open_desk().set_up(town)
    desk.put_in_force()
    proposal, pack = desk.preview(cancel=["h"])["plan"], desk.folder / "002-revision-1"
    is_held = True
    refuse(lambda target: is_held and target.is_relative_to(pack))
    status, reply = desk.attempt("accept", plan=proposal)
    assert (status, "close it there" in reply["problem"]) == (400, True)

    is_held = False
    assert desk.state()["plan"] == pack.name
    desk.change(cancel=["g"])
    assert set(desk.saved().revision.cancelled) == {"g", "h"}


def test_a_job_without_the_runtime_says_what_to_install():
    def job():
        raise ImportError("DLL load failed while importing _core: Module not found")

    assert "Visual C++ Redistributable" in worker._outcome(job).problem.text


@pytest.mark.parametrize("platform", ["win32", "linux"])
def test_the_browser_is_given_what_its_system_can_open(tmp_path, monkeypatch, platform):
    opened, page = [], tmp_path / "José 避難" / "open-desk.html"
    monkeypatch.setattr(serving, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(serving.webbrowser, "open", opened.append)
    serving._open_in_browser(page)
    assert ("José 避難" in opened[0]) == (platform == "win32")
    assert opened[0].startswith("file:") == (platform != "win32")


FAILING_ACCEPTS = """
import socket, sys
from abrp_geo.cli import main

accept, errors = socket.socket.accept, [ConnectionResetError(), OSError(10057, "Not connected")]

def failing(listener):
    if errors and not listener.getblocking():
        raise errors.pop()
    return accept(listener)

socket.socket.accept = failing
main(sys.argv[1:])
"""


@pytest.mark.slow
def test_a_connection_that_fails_as_it_is_accepted_is_passed_over(serve, monkeypatch):
    monkeypatch.setattr(served.Served, "program", (sys.executable, "-c", FAILING_ACCEPTS))
    desk = serve()
    assert desk.state()["stage"] == "welcome"
    assert "Error" not in desk.end()
