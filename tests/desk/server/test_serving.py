"""`abrp-geo serve` as a real process: its socket, its folder, and a kill."""

import os
import shutil
import socket
import stat

import psutil
import pytest


def test_it_serves_the_page_does_a_job_and_ends_on_ctrl_c(serve):
    desk = serve()
    assert desk.raw("GET", desk.path)[0] == 200
    desk.do("begin", origin="new")
    desk.do("set", fields={"requests": desk.upload("calls.csv", "lat,lon,people\n1,10,3\n")})
    assert desk.survey()["files"]["requests"]["total"] == "1 call, 3 people"
    desk.end()
    assert desk.process.returncode == 0


@pytest.mark.slow
def test_it_listens_on_the_loopback_address_alone(serve, town):
    desk = serve().set_up(town)
    desk.put_in_force()
    desk.settled()
    process = psutil.Process(desk.process.pid)
    sockets = [
        one.laddr
        for own in (process, *process.children(recursive=True))
        for one in own.net_connections()
        if one.status == psutil.CONN_LISTEN
    ]
    assert sockets == [("127.0.0.1", desk.port)]
    assert desk.path.strip("/") not in " ".join(process.cmdline())


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no mode bits")
def test_other_users_cannot_read_the_folder(serve):
    desk = serve()
    desk.do("begin", origin="new")
    desk.upload("calls.csv", "id,lat,lon\n")
    for path in (desk.folder, *desk.folder.rglob("*")):
        assert not path.stat().st_mode & (stat.S_IRWXG | stat.S_IRWXO) or not path.stat().st_size


@pytest.mark.slow
def test_an_upload_that_breaks_off_leaves_nothing(serve):
    desk = serve()
    batch = desk.folder / "desk-files/0000000b"
    head = f"PUT {desk.path}files/0000000b?name=cut.csv HTTP/1.1\r\nHost: 127.0.0.1:{desk.port}"
    with socket.create_connection(("127.0.0.1", desk.port)) as connection:
        connection.sendall(f"{head}\r\nContent-Length: 100\r\n\r\nid,lat".encode())
        desk.settled(lambda _: list(batch.glob("*")))
    desk.settled(lambda _: not list(batch.iterdir()))


@pytest.mark.slow
def test_a_busy_port_a_busy_folder_and_a_file_are_refused_in_words(serve, cli, tmp_path):
    desk = serve()
    (tmp_path / "file").touch()
    for arguments, words in [
        (("other", "--port", desk.port), "Give another --port"),
        (("other", "--port", 70_000), "from 1 to 65535"),
        ((desk.folder,), "Another desk is open"),
        (("file",), "is a file"),
    ]:
        status, output, messages = cli("serve", *arguments, "--no-browser")
        assert (status, output, words in messages) == (2, "", True)


@pytest.mark.slow
def test_after_a_kill_even_a_moved_folder_comes_back_where_it_was(serve, town, tmp_path):
    desk = serve().set_up(town)
    desk.put_in_force()
    desk.change(cancel=["h"])
    waiting = desk.document(desk.preview(broken_down=["bus-1"])["plan"])
    before = desk.settled()
    desk.kill()
    again = serve(shutil.move(desk.folder, tmp_path / "moved"))
    state = again.settled()
    for name in ("version", "plan", "history", "nowS", "entered"):
        assert state[name] == before[name]
    assert again.document(state["entered"]["plan"]) == waiting
    assert again.raw("GET", f"{desk.path}state")[0] == 403
    again.do("accept", plan=state["entered"]["plan"])
    assert again.saved().revision.broken_down == ("bus-1",)
