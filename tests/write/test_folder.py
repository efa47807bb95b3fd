import errno
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from abrp_geo import AbrpError, InputError
from abrp_geo.write.folder import file_stems, write_folder

OLD = {"map.html": b"old", "sheets/a.html": b"old", "sheets/b.html": b"old", "plan.json": b"old"}
NEW = {"map.html": b"new", "sheets/a.html": b"new", "gpx/a.gpx": b"new", "plan.json": b"new"}


def visible(folder):
    files = {
        path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()
    }
    return {name: path.read_bytes() for name, path in files.items() if not name.startswith(".")}


@pytest.fixture
def folder(tmp_path):
    write_folder(tmp_path / "out", "plan", OLD)
    return tmp_path / "out"


def test_stale_files_go_and_other_peoples_stay(folder):
    (folder / "sheets/mine.html").write_bytes(b"mine")
    write_folder(folder, "plan", NEW)
    assert visible(folder) == NEW | {"sheets/mine.html": b"mine"}


def test_someone_elses_file_is_never_replaced(tmp_path):
    (tmp_path / "map.html").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"map\.html"):
        write_folder(tmp_path, "plan", NEW)
    assert list(tmp_path.iterdir()) == [tmp_path / "map.html"]


def test_a_geopackage_that_is_open_elsewhere_is_not_replaced(tmp_path):
    write_folder(tmp_path, "plan", {"plan.gpkg": b"old"})
    (tmp_path / "plan.gpkg-wal").touch()
    with pytest.raises(InputError, match="open in another program"):
        write_folder(tmp_path, "plan", {"plan.gpkg": b"new"})


def test_an_index_cannot_point_outside_its_folder(folder):
    (outside := folder.parent / "outside").touch()
    (folder / ".abrp-geo.json").write_text(json.dumps({"plan": [*OLD, "../outside", str(outside)]}))
    write_folder(folder, "plan", NEW)
    assert outside.exists()


@pytest.mark.parametrize("failing_call", range(1, 10))
def test_a_full_disk_at_any_step_leaves_the_old_pack_whole(folder, monkeypatch, failing_call):
    calls, replace = [], Path.replace

    def failing(source, target):
        calls.append(None)
        if len(calls) == failing_call:
            raise OSError(errno.ENOSPC, "No space left on device")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    with pytest.raises(AbrpError, match="No space left"):
        write_folder(folder, "plan", NEW)
    assert visible(folder) == OLD


def test_a_kill_while_writing_leaves_the_old_pack_whole(folder):
    script = (
        "import os, pathlib, sys; from abrp_geo.write.folder import write_folder\n"
        "os.fsync = lambda _, calls=[]: calls.append(1) or len(calls) < 3 or os._exit(9)\n"
        f"write_folder(pathlib.Path(sys.argv[1]), 'plan', {NEW!r})"
    )
    assert subprocess.run([sys.executable, "-c", script, folder]).returncode == 9
    assert visible(folder) == OLD
    write_folder(folder, "plan", NEW)
    assert visible(folder) == NEW
    assert not (folder / ".abrp-geo.partial").exists()


def test_runs_at_once_leave_one_whole_pack(tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda files: write_folder(tmp_path, "plan", files), [OLD, NEW] * 10))
    assert visible(tmp_path) in (OLD, NEW)


def test_a_folder_that_cannot_be_written_is_refused(folder, monkeypatch):
    with pytest.raises(InputError, match="not a folder"):
        write_folder(folder / "plan.json" / "inside", "plan", NEW)
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(InputError, match="not a folder that can be written"):
        write_folder(folder, "plan", NEW)


def test_file_names_are_harmless_and_distinct():
    assert list(file_stems(["../a", "A", "con", "バス", "/"]).values()) == [
        "a",
        "A-2",
        "con-2",
        "バス",
        "vehicle",
    ]
