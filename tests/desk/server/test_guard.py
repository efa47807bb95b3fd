"""Nobody but the page gets in, and the page gets no further than the folder."""

import json

import pytest

from tests.desk.in_process import InProcess
from tests.desk.served import Served

ADDRESSES = [
    *(("GET", name) for name in ("", "assets/desk.js", "state", "documents/x", "sheets?of=0")),
    *(("GET", "pack.zip"), ("PUT", "files/00000000?name=a.csv")),
    *(("POST", name) for name in ("commands", "stop", "again")),
]


@pytest.fixture(scope="module", params=[InProcess, pytest.param(Served, marks=pytest.mark.slow)])
def desk(request, tmp_path_factory):
    """In process, and also behind the real server, which parses the paths and the headers."""
    root = tmp_path_factory.mktemp("guard")
    (root / "secret.csv").write_text("id,lat,lon\nsecret,1,10\n")
    desk = request.param(root / "desk")
    desk.do("begin", origin="new")
    yield desk
    assert "Traceback" not in desk.end()


def close_command(desk):
    return json.dumps({"do": "close", "version": desk.state()["version"]})


@pytest.mark.parametrize(("method", "address"), ADDRESSES)
def test_every_address_wants_the_secret_our_host_and_our_origin(desk, method, address):
    before, own = desk.state()["version"], desk.path + address
    attempts = [
        (f"/{address}", {}),
        (f"{desk.path[:-2]}/{address}", {}),
        (f"/wrong/..{own}", {}),
        (own, {"Host": f"elsewhere.example:{desk.port}"}),
        (own, {"Host": "127.0.0.1"}),
        (own, {"Origin": "https://elsewhere.example"}),
        (own, {"Origin": f"http://127.0.0.1:{desk.port + 1}"}),
        (own, {"Origin": "null"}),
    ]
    for path, headers in attempts:
        status, content, _ = desk.raw(method, path, close_command(desk), headers)
        assert status == 403, (path, headers)
        assert desk.path.strip("/").encode() not in content
    assert desk.state()["version"] == before
    assert desk.raw(method, own, "{}", {"Origin": f"http://127.0.0.1:{desk.port}"})[0] != 403


def test_the_page_may_load_nothing_from_elsewhere_and_cannot_be_framed(desk):
    policy = desk.raw("GET", desk.path)[2]["Content-Security-Policy"]
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(
        policy.split("; ")
    )


@pytest.mark.parametrize("kind", ["requests", "roads"])
def test_no_command_can_name_a_file_outside_the_folder(desk, kind):
    outside = desk.folder.parent / "secret.csv"
    link = desk.folder / f"link-{kind}.csv"
    link.symlink_to(outside)
    own = desk.upload("calls.csv", "id,lat,lon\n")["path"]
    climbing = f"{own.rpartition('/')[0]}/../../../secret.csv"
    for path in ("../secret.csv", str(outside), climbing, link.name, f"{own}\0"):
        status, reply = desk.attempt("set", fields={kind: {"path": path}})
        assert status == 400, path
        assert "not a file in the desk's folder" in reply["problem"]
    link.unlink()


def test_an_upload_stays_in_the_folder_whatever_it_is_called(desk):
    for name in ("../../up.csv", "/tmp/up.csv", "..\\up.csv", "CON.csv", "a|layername=b.csv"):
        path = desk.folder / desk.upload(name, "id\n")["path"]
        assert path.resolve().parent.parent == desk.folder / "desk-files"
        assert path.read_text() == "id\n"
    assert desk.raw("GET", f"{desk.path}assets/..%2f..%2fdesk.py")[0] == 404


@pytest.mark.parametrize(
    ("method", "address", "length", "words"),
    [
        ("PUT", "files/0000000a?name=big.csv", 201 * 10**6, "the limit is 200 MB"),
        ("PUT", "files/0000000a?name=big.osm.pbf", 6 * 10**9, "the limit is 5,000 MB"),
        ("PUT", "files/0000000a?name=run.exe", 10, "not a kind of file"),
        ("POST", "commands", 3 * 10**6, "too much"),
    ],
)
def test_too_much_is_refused_before_it_is_sent(desk, method, address, length, words):
    status, content, _ = desk.raw(method, desk.path + address, None, {"Content-Length": length})
    assert (status, words in content.decode()) == (400, True)


def test_an_upload_that_points_elsewhere_leaves_nothing(desk):
    status, reply = desk.ask("files/0000000b?name=a.kml", "PUT", "<OGRVRTDataSource/>")
    assert (status, "points to another file" in reply["problem"]) == (400, True)
    assert not list((desk.folder / "desk-files/0000000b").iterdir())


@pytest.mark.parametrize(
    "fields",
    [
        {"buses": -1},
        {"out": "elsewhere"},
        {"calls": [{"id": "a", "at": [91, 0]}]},
        {"requests": {"path": "a.csv", "crs": "../secret.csv"}},
    ],
)
def test_a_set_up_that_cannot_be_is_not_written_down(desk, fields):
    before = (desk.folder / "desk-log.jsonl").read_bytes()
    assert desk.attempt("set", fields=fields)[0] == 400
    assert (desk.folder / "desk-log.jsonl").read_bytes() == before


def test_on_port_80_the_browser_leaves_the_port_out(open_desk, monkeypatch):
    monkeypatch.setattr(InProcess, "port", 80)
    desk = open_desk()
    assert desk.raw("GET", desk.path, headers={"Host": "127.0.0.1"})[0] == 200
