import errno
import gc
import os
import socket
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

import abrp_geo
from abrp_geo import storage
from abrp_geo.cli import main
from abrp_geo.solve.annealing.ahead import begin_compiling
from tests import support
from tests.towns import Town

LOOPBACK = {"127.0.0.1", "localhost", "::1", None, ""}


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the slow tests")


def pytest_configure(config):
    support.runs_slow_tests = config.getoption("--slow") or bool(os.environ.get("CI"))
    if not hasattr(config, "workerinput"):
        # Compile the search once, beside the first tests, so that no worker has to wait for it.
        begin_compiling()
        # Only slow tests regroup with an intake, bays or a satisfaction curve.
        if support.runs_slow_tests:
            begin_compiling(is_full=True)


def pytest_collection_finish():
    # The modules and tests stay to the end, so the garbage collector need not look at them again.
    gc.freeze()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    if item.get_closest_marker("slow"):
        support.skip_as_slow()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """Give every slow skip the same location, so that the summary has one line for them all."""
    report = yield
    if report.skipped and support.SLOW_REASON in str(report.longrepr):
        report.longrepr = (support.__file__, None, support.SLOW_REASON)
    return report


@pytest.fixture(scope="session", autouse=True)
def private_cache_and_no_internet(tmp_path_factory):
    resolve = socket.getaddrinfo

    def resolve_loopback_only(host, *args, **kwargs):
        if host not in LOOPBACK:
            raise AssertionError(f"a test tried to reach {host}")
        return resolve(host, *args, **kwargs)

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ABRP_GEO_CACHE", str(tmp_path_factory.mktemp("cache")))
        # Subprocesses inherit these, so a stray download meets a closed local port.
        patch.setenv("ABRP_GEO_OVERPASS_URL", "http://127.0.0.1:9")
        patch.setenv("ABRP_GEO_NOMINATIM_URL", "http://127.0.0.1:9")
        patch.setenv("ABRP_GEO_DEBUG", "1")
        patch.setattr(socket, "getaddrinfo", resolve_loopback_only)
        yield


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)


@pytest.fixture(scope="session")
def demo(private_cache_and_no_internet):
    inputs = abrp_geo.demo_inputs()
    return inputs | {"roads": abrp_geo.load_roads(inputs["roads"])}


@pytest.fixture(scope="session")
def demo_plan(demo):
    return abrp_geo.plan(**demo)


@pytest.fixture(scope="module")
def browser():
    path = support.program("chromium", "chromium-browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=path, args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
        )


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command in a scratch folder, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as exit_:
            status = exit_.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def refuse(monkeypatch):
    """A function that makes renames fail as on Windows, where `is_held(target)` says so.

    It returns the list of the targets that were refused.
    """
    replace, refused = Path.replace, []

    def refuse_where(is_held):
        def held_replace(source, target):
            if is_held(target):
                refused.append(target)
                raise PermissionError(errno.EACCES, "Access is denied", source, None, target)
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", held_replace)
        monkeypatch.setattr(storage, "time", SimpleNamespace(sleep=lambda _: None))
        return refused

    return refuse_where


@pytest.fixture
def machine_in(monkeypatch):
    """A function that puts this machine in a time zone, until the test ends."""
    if not hasattr(time, "tzset"):
        pytest.skip("Windows cannot change a process's time zone")

    def move(zone):
        monkeypatch.setenv("TZ", zone)
        time.tzset()

    yield move
    monkeypatch.undo()
    time.tzset()
