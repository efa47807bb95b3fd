"""Faults that Windows causes, injected on any system."""

import errno
import locale
import os
import shutil
import socket
import sys
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace

import osmium
import pytest

import abrp_geo
from abrp_geo import storage
from abrp_geo.roads.sources import files, osm_file


@pytest.fixture
def plan_arguments(town, tmp_path):
    town.table((100, 195), (300, 395)).to_csv(tmp_path / "calls.csv", index=False)
    facility = ",".join(map(str, town.latlon(50, -5)))
    return "calls.csv", "--roads", town.grid().save(), "--facility", facility


@pytest.mark.skipif(os.name == "nt", reason="tests/windows has the real fault")
def test_libosmium_can_open_a_path_with_any_letters(town, tmp_path, monkeypatch):
    asked, open_file = [], osmium.io.File

    def narrow_open(path, file_format):
        if not path.isascii() and (locale.LC_CTYPE, ".UTF-8") not in asked:
            raise RuntimeError("Open failed: File not found.")
        return open_file(path, file_format)

    monkeypatch.setattr(osmium.io, "File", narrow_open)
    monkeypatch.setattr(locale, "setlocale", lambda *arguments: asked.append(arguments))
    monkeypatch.setattr(osm_file, "sys", SimpleNamespace(platform="win32"))
    (home := tmp_path / "José 避難").mkdir()
    files.as_plain_pbf(town.grid().save(), home / "copy.pbf")
    asked.clear()
    assert len(files.read_road_file(home / "copy.pbf").ways) == len(town.ways)


def caused_by(error, cause):
    error.__cause__ = cause
    return error


@pytest.mark.parametrize(
    "error",
    [
        ImportError("DLL load failed while importing _typeconv: Le module est introuvable."),
        FileNotFoundError("Could not find module 'abseil_dll.dll' (or one of its dependencies)."),
        caused_by(ImportError("Numba could not be imported."), ImportError("DLL load failed")),
    ],
)
def test_a_missing_runtime_says_what_to_install(cli, monkeypatch, error):
    def fail(**_):
        raise error

    monkeypatch.setattr(abrp_geo, "allocate", fail, raising=False)
    status, _, said = cli("allocate", 20, "--capacity", 16)
    assert status == 1
    assert "Install the Microsoft Visual C++ Redistributable" in said
    assert "report" not in said


def test_an_error_that_names_no_file_does_not_blame_the_disk(cli, monkeypatch):
    def fail(**_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.delenv("ABRP_GEO_DEBUG")
    monkeypatch.setattr(abrp_geo, "allocate", fail, raising=False)
    said = cli("allocate", 20, "--capacity", 16)[2]
    assert "Please report it" in said
    assert "disk" not in said


def test_a_scanner_that_holds_each_file_for_a_moment_stops_nothing(cli, plan_arguments, refuse):
    refused = refuse(lambda target: refused.count(target) < 2)
    for _ in range(2):
        refused.clear()
        assert cli("plan", *plan_arguments, "--capacity", 2, "--out", "pack")[0] == 0
        assert Path("pack/plan.json") in refused
    assert abrp_geo.load_plan("pack").summary.people == 2
    assert not list(Path("pack").rglob("*partial"))


def test_a_file_that_excel_holds_is_named_and_its_pack_is_kept(cli, plan_arguments, refuse):
    cli("plan", *plan_arguments, "--capacity", 2, "--out", "pack")
    shutil.copytree("pack", "before")
    refuse(lambda target: target in (Path("pack/people.csv"), Path("times.csv")))
    status, _, said = cli("plan", *plan_arguments, "--capacity", 1, "--out", "pack")
    assert (status, "Excel" in said) == (1, True)
    assert f"error: {Path('pack/people.csv')} could not be replaced" in said
    for path in Path("before").rglob("*.*"):
        assert Path("pack", *path.parts[1:]).read_bytes() == path.read_bytes()

    said = cli("matrix", *plan_arguments, "--out", "times.csv")[2]
    assert "error: times.csv: Access is denied. If it is open in Excel" in said


def test_a_full_disk_is_not_waited_for(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "replace", full)
    monkeypatch.setattr(storage, "time", SimpleNamespace(sleep=pytest.fail))
    with pytest.raises(OSError, match=r"No space.*file\.csv"):
        storage.write_atomically(tmp_path / "file.csv", b"")
    assert not list(tmp_path.iterdir())


def test_a_busy_port_is_called_so(cli, monkeypatch):
    def busy(_):
        raise OSError(10048, "Only one usage of each socket address is normally permitted")

    monkeypatch.setattr(socket, "create_server", busy)
    status, _, said = cli("serve", "--port", 8123, "--no-browser")
    assert (status, "Port 8123 is in use" in said, "Unknown error" in said) == (2, True, False)


@pytest.mark.slow
def test_a_year_before_1970_never_goes_through_the_c_library(cli, plan_arguments):
    """Windows' C library refuses such a time, and Python calls it for any time without a zone."""
    without_zone = []

    def watch(frame, event, function):
        moment = getattr(function, "__self__", None)
        if event == "c_call" and isinstance(moment, datetime) and moment.year < 1970:
            if function.__name__ in ("astimezone", "timestamp") and not moment.tzinfo:
                without_zone.append(f"{frame.f_code.co_filename}:{frame.f_lineno}")
            seen.append(moment)

    seen, arguments = [], (*plan_arguments, "--capacity", 2, "--out", "pack")
    cli("plan", *arguments)
    sys.setprofile(watch)
    try:
        assert cli("plan", *arguments, "--start", "1926-03-14 09:00")[0] == 0
        assert cli("replan", "pack", "--at", "09:01")[0] == 0
    finally:
        sys.setprofile(None)
    assert seen
    assert without_zone == []
