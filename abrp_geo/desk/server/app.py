"""The routes that the page uses."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files
from pathlib import PurePosixPath

import msgspec
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from abrp_geo import messages
from abrp_geo.desk.commands import Command
from abrp_geo.desk.desk import Desk, StaleError
from abrp_geo.desk.server import downloads
from abrp_geo.desk.server.guard import Guard
from abrp_geo.desk.store import uploads
from abrp_geo.desk.views.live_view import stops_view
from abrp_geo.desk.views.overview import Views
from abrp_geo.desk.views.people import people_view
from abrp_geo.desk.wording import form_problem
from abrp_geo.errors import AbrpError, InputError, explained
from abrp_geo.incident.snapshot import snapshot
from abrp_geo.write.map_page import MAP_SCRIPTS, leaflet_script, leaflet_style
from abrp_geo.write.situation import situation_html
from abrp_geo.write.templates import asset
from abrp_geo.write.wording import Lookup

_MAX_COMMAND_BYTES = 2_000_000
# A poll may wait this long for a job's end. The page's next command queues behind it.
_MOST_WAIT_S = 0.25
_FAILURES = (AbrpError, OSError, ImportError)
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}


def application(desk: Desk, secret: str, port: int) -> ASGIApp:
    """Build the web application, with every route behind the secret."""
    pages = _Pages(desk)
    routes = [
        Route("/", pages.asset),
        Route("/assets/{name}", pages.asset),
        Route("/state", pages.state),
        Route("/documents/{key}", pages.document),
        Route("/people", pages.people),
        Route("/stops", pages.stops),
        Route("/situation", pages.situation),
        Route("/sheets", pages.sheets),
        Route("/pack.zip", pages.pack),
        Route("/commands", pages.command, methods=["POST"]),
        Route("/stop", pages.stop, methods=["POST"]),
        Route("/again", pages.again, methods=["POST"]),
        Route("/files/{batch}", pages.upload, methods=["PUT"]),
    ]
    errors = (*_FAILURES, msgspec.MsgspecError, UnicodeError, ClientDisconnect)
    app = Starlette(
        routes=[Mount(f"/{secret}", routes=routes)],
        exception_handlers=dict.fromkeys(errors, pages.refusal),
    )
    return Guard(app, secret, port)


def _json(content: object, status: int = 200) -> Response:
    return Response(msgspec.json.encode(content), status, media_type="application/json")


def _assets() -> dict[str, Callable[[], str]]:
    """Return a loader for each static file. A request picks a name here, and never makes a path."""
    own = files("abrp_geo.desk") / "static"
    return {
        "leaflet.js": leaflet_script,
        "leaflet.css": leaflet_style,
        **{name: partial(asset, name) for name in (*MAP_SCRIPTS, "map.css", "situation.js")},
        **{file.name: partial(file.read_text, "utf-8") for file in own.iterdir()},
    }


class _Pages:
    """The handler of each route."""

    def __init__(self, desk: Desk) -> None:
        self._desk, self._assets = desk, _assets()

    def asset(self, request: Request) -> Response:
        if (name := request.path_params.get("name", "desk.html")) not in self._assets:
            return Response(status_code=404)
        return Response(self._assets[name](), media_type=_TYPES[PurePosixPath(name).suffix])

    def state(self, request: Request) -> Response:
        if "wait" in request.query_params:
            self._desk.runner.wait(_MOST_WAIT_S)
        with self._desk.lock:
            return _json(Views(self._desk).overview)

    def document(self, request: Request) -> Response:
        with self._desk.lock:
            return _json(Views(self._desk).document(request.path_params["key"]))

    def people(self, request: Request) -> Response:
        desk, text = self._desk, request.query_params.get("q", "").strip()
        with desk.lock:
            return _json(people_view(desk.live, text, desk.now_s, desk.renderer.naming(desk.plan)))

    def stops(self, request: Request) -> Response:
        desk, vehicle = self._desk, request.query_params.get("of", "")
        with desk.lock:
            if vehicle not in desk.live.state.vehicles:
                raise InputError(messages.no_vehicle_to_print())
            return _json(stops_view(desk.live, vehicle, desk.now_s))

    def situation(self, _: Request) -> Response:
        with self._desk.lock:
            state, now_s = self._desk.live.state, self._desk.now_s
        return HTMLResponse(situation_html(snapshot(state, now_s), "assets/situation.js"))

    def sheets(self, request: Request) -> Response:
        """Return the chosen sheets of the plan in force, as one page to print."""
        numbers = msgspec.json.decode(f"[{request.query_params.get('of', '')}]", type=list[int])
        with self._desk.lock:
            desk = self._desk
            lookup, units = Lookup(desk.plan, desk.language), desk.state.setup.units
        return HTMLResponse(downloads.sheets_page(lookup, units, numbers))

    def pack(self, request: Request) -> Response:
        with self._desk.lock:
            plan, state = self._desk.plan, self._desk.state
            live, now_s = self._desk.live, self._desk.now_s
        name = state.packs[-1]
        if "anonymous" in request.query_params:
            name += "-anonymous"
            content = downloads.anonymous_zip(name, plan, state.setup.units)
        else:
            more = downloads.files_of_now(live, now_s) if "now" in request.query_params else {}
            content = downloads.pack_zip(self._desk.folder / name, more)
        headers = {"Content-Disposition": f'attachment; filename="{name}.zip"'}
        return Response(content, headers=headers, media_type="application/zip")

    async def command(self, request: Request) -> Response:
        if _length(request) > _MAX_COMMAND_BYTES:
            raise InputError(messages.command_too_large())
        command = msgspec.json.decode(await request.body(), type=Command)

        def obey() -> Response:
            with self._desk.lock:
                self._desk.obey(command)
                return self.state(request)

        return await run_in_threadpool(obey)

    def stop(self, request: Request) -> Response:
        self._desk.runner.stop()
        return self.state(request)

    def again(self, request: Request) -> Response:
        self._desk.runner.try_again()
        return self.state(request)

    async def upload(self, request: Request) -> Response:
        batch, name = request.path_params["batch"], request.query_params.get("name", "")
        folder, size = self._desk.folder, _length(request)
        return _json({"path": await uploads.receive(folder, batch, name, size, request.stream())})

    def refusal(self, _: Request, error: Exception) -> Response:
        """Answer with an error, in the desk's words."""
        message = explained(error) if isinstance(error, _FAILURES) else form_problem(error)
        status = 409 if isinstance(error, StaleError) else 400
        return _json({"problem": self._desk.renderer.render(message)}, status)


def _length(request: Request) -> int:
    """Return the length that a request states. The server holds its body to that."""
    stated = request.headers.get("content-length", "")
    if not stated.isdecimal() or "transfer-encoding" in request.headers:
        raise InputError(messages.http_length_missing())
    return int(stated)
