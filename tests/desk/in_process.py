"""A desk in the tests' own process: the real routes, guard and job runner, but no server."""

import asyncio
import io
import logging
import pickle
import secrets
import time
from urllib.parse import unquote

import pytest
from starlette.datastructures import Headers

from abrp_geo.desk.desk import Desk
from abrp_geo.desk.jobs import runner, tasks, worker
from abrp_geo.desk.server.app import application
from tests.desk.client import PATIENCE_S, DeskClient


class InProcess(DeskClient):
    """A desk that finishes its jobs before a request returns, so none runs beside the test."""

    # Only the guard reads it. Nothing listens there.
    port = 8000

    def __init__(self, folder, timezone=None, language=None):
        self.folder, self.path = folder, f"/{secrets.token_urlsafe(24)}/"
        self._patch = pytest.MonkeyPatch()
        self._patch.setattr(runner, "Worker", _StandInWorker)
        self._errors = logging.StreamHandler(io.StringIO())
        self._errors.setLevel(logging.ERROR)
        logging.root.addHandler(self._errors)
        try:
            self._desk = Desk(folder, timezone, language)
        except BaseException:
            self._undo_patches()
            raise
        self._app = application(self._desk, self.path.strip("/"), self.port)
        self._wait_for_jobs()

    def end(self):
        self._desk.close()
        self._undo_patches()
        return self._errors.stream.getvalue()

    def raw(self, method, path, body=None, headers=None):
        body = body.encode() if isinstance(body, str) else body or b""
        headers = {"Host": f"127.0.0.1:{self.port}", "Content-Length": len(body)} | (headers or {})
        path, _, query = path.partition("?")
        scope = {
            "type": "http",
            "method": method,
            "path": unquote(path),
            "query_string": query.encode(),
            "headers": Headers({name: str(value) for name, value in headers.items()}).raw,
        }
        sent = []

        async def receive():
            assert len(body) == headers["Content-Length"], "it waits for a body that was not sent"
            return {"type": "http.request", "body": body}

        async def send(message):
            sent.append(message)

        asyncio.run(self._app(scope, receive, send))
        self._wait_for_jobs()
        start, *parts = sent
        content = b"".join(part["body"] for part in parts)
        return start["status"], content, Headers(raw=start["headers"])

    def _wait_for_jobs(self):
        deadline = time.monotonic() + PATIENCE_S
        while doing := self._desk.runner.doing():
            assert time.monotonic() < deadline, doing
            time.sleep(0.005)

    def _undo_patches(self):
        logging.root.removeHandler(self._errors)
        self._patch.undo()


class _StandInWorker:
    """Does each job in the runner's thread. Jobs and outcomes are pickled, as for the real pipe."""

    def __init__(self):
        # A new process has nothing loaded, so nothing may be left from an earlier test.
        tasks._saved.cache_clear()
        tasks._loaded_roads.cache_clear()
        tasks._roads_by_key.clear()

    def begin(self, work):
        self._work = pickle.loads(pickle.dumps(work))

    def news(self, wait_s):
        return pickle.loads(pickle.dumps(worker._outcome(self._work)))

    def kill(self):
        pass
