"""Open the desk on this machine, and keep it open until Ctrl-C."""

import asyncio
import html
import os
import secrets
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

import uvicorn

from abrp_geo import messages
from abrp_geo.desk.desk import Desk
from abrp_geo.desk.server.app import application
from abrp_geo.errors import InputError
from abrp_geo.storage import remove, write_atomically

_LINK = "open-desk.html"


def serve(
    folder: Path,
    port: int,
    announce: Callable[[str], None],
    *,
    opens_browser: bool,
    timezone: str | None = None,
    language: str | None = None,
) -> None:
    """Serve the desk on 127.0.0.1, and pass its address to `announce`. Port 0 is any free one."""
    if folder.exists() and not folder.is_dir():
        raise InputError(messages.desk_folder_is_a_file(folder))
    with ExitStack() as stack:
        # Other users of this machine must not read what is written from here on.
        stack.callback(os.umask, os.umask(0o077))
        listener = stack.enter_context(_listening(port))
        desk = stack.enter_context(closing(Desk(folder, timezone, language)))
        # A new one each time: while the desk was down, an open tab may have told it to a stranger.
        secret, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        url = f"http://127.0.0.1:{port}/{secret}/"
        link = desk.folder / _LINK
        write_atomically(link, _link_page(url))
        stack.callback(remove, link)
        announce(url)
        if opens_browser:
            # By way of a file, since anyone can see a program's arguments.
            threading.Thread(target=_open_in_browser, args=[link], daemon=True).start()
        config = uvicorn.Config(
            application(desk, secret, port),
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=5,
        )
        with suppress(KeyboardInterrupt), asyncio.Runner(loop_factory=_event_loop) as runner:
            runner.run(uvicorn.Server(config).serve([listener]))


def _event_loop() -> asyncio.AbstractEventLoop:
    """Make an event loop that goes on listening after a client has reset its connection."""

    def report(loop: asyncio.AbstractEventLoop, context: dict[str, Any]) -> None:
        # One connection's failure is no news: the page asks again.
        if not isinstance(context.get("exception"), OSError):
            loop.default_exception_handler(context)

    # Windows' default loop closes its socket when one connection fails (CPython issue 93821).
    loop = asyncio.SelectorEventLoop()
    loop.set_exception_handler(report)
    return loop


def _open_in_browser(page: Path) -> None:
    # Windows does not decode the accents in a file's URL, but it opens a plain path.
    webbrowser.open(str(page) if sys.platform == "win32" else page.as_uri())


def _listening(port: int) -> socket.socket:
    if not 0 <= port <= 65_535:
        raise InputError(messages.port_out_of_range(port))
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(messages.port_unusable(port, error.strerror)) from error


def _link_page(url: str) -> bytes:
    url = html.escape(url)
    refresh = f'<meta http-equiv="refresh" content="0; url={url}">'
    return (
        f'<!DOCTYPE html>{refresh}<title>The desk</title><a href="{url}">Open the desk</a>'.encode()
    )
