"""The real `abrp-geo serve` in a process of its own."""

import os
import signal
import subprocess
import sys
from http.client import HTTPConnection
from urllib.parse import urlsplit

from tests.desk.client import PATIENCE_S, DeskClient


def stops_of(plan):
    return {stop.id: (trip, stop) for trip in plan.trips for stop in trip.stops if stop.people}


class Served(DeskClient):
    """A desk with its server and its worker process. It takes seconds to start."""

    program = (sys.executable, "-m", "abrp_geo")

    def __init__(self, folder, *flags):
        self.folder = folder
        self._flags = flags
        self.start()

    def start(self):
        command = [*self.program, "serve", self.folder, "--no-browser"]
        self._errors = self.folder.with_name(f"{self.folder.name}.stderr")
        with self._errors.open("a") as errors:
            self.process = subprocess.Popen(
                [*command, *self._flags], stdout=subprocess.PIPE, stderr=errors, text=True
            )
        self.url = self.process.stdout.readline().strip()
        assert self.url.startswith("http://127.0.0.1:"), self._errors.read_text("utf-8")
        self.port, self.path = urlsplit(self.url).port, urlsplit(self.url).path

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def end(self):
        if self.process.poll() is None:
            # Windows cannot send Ctrl-C to one process.
            self.process.send_signal(signal.SIGTERM if os.name == "nt" else signal.SIGINT)
            self.process.communicate(timeout=PATIENCE_S)
        return self._errors.read_text("utf-8")

    def raw(self, method, path, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        connection.request(method, path, body, headers or {})
        reply = connection.getresponse()
        content = reply.read()
        connection.close()
        return reply.status, content, reply.headers
