"""The real `abrp-geo serve` in a process of its own, and a client that asks as the page does."""

import json
import secrets
import signal
import subprocess
import sys
import time
from http.client import HTTPConnection
from urllib.parse import quote, urlsplit

import abrp_geo

PATIENCE_S = 180


def stops_of(plan):
    return {stop.id: (trip, stop) for trip in plan.trips for stop in trip.stops if stop.people}


class Served:
    def __init__(self, folder, *flags):
        self.folder = folder
        self._flags = flags
        self.start()

    def start(self):
        command = [sys.executable, "-m", "abrp_geo", "serve", self.folder, "--no-browser"]
        self._errors = self.folder.with_name(f"{self.folder.name}.stderr")
        with self._errors.open("a") as errors:
            self.process = subprocess.Popen(
                [*command, *self._flags], stdout=subprocess.PIPE, stderr=errors, text=True
            )
        self.url = self.process.stdout.readline().strip()
        assert self.url.startswith("http://127.0.0.1:"), self._errors.read_text()
        self.port, self.path = urlsplit(self.url).port, urlsplit(self.url).path

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def end(self):
        """Gives what it wrote to standard error."""
        if self.process.poll() is None:
            self.process.send_signal(signal.SIGINT)
            self.process.communicate(timeout=PATIENCE_S)
        return self._errors.read_text()

    def raw(self, method, path, body=None, headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_S)
        connection.request(method, path, body, headers or {})
        reply = connection.getresponse()
        content = reply.read()
        connection.close()
        return reply.status, content, reply.headers

    def ask(self, address, method="GET", body=None):
        status, content, _ = self.raw(method, self.path + address, body)
        return status, json.loads(content)

    def state(self):
        return self.ask("state")[1]

    def settled(self, is_ready=lambda state: not state["work"]):
        deadline = time.monotonic() + PATIENCE_S
        while not is_ready(state := self.state()):
            assert time.monotonic() < deadline, state
            time.sleep(0.02)
        return state

    def document(self, key):
        status, content = self.ask(f"documents/{key}")
        assert status == 200
        return content

    def attempt(self, do, **details):
        command = {"do": do, "version": self.state()["version"]} | details
        return self.ask("commands", "POST", json.dumps(command))

    def do(self, do, **details):
        status, reply = self.attempt(do, **details)
        assert status == 200, reply
        return reply

    def upload(self, name, content, batch=None):
        address = f"files/{batch or secrets.token_hex(4)}?name={quote(name, safe='')}"
        status, reply = self.ask(address, "PUT", content)
        assert status == 200, reply
        return reply

    def survey(self):
        return self.document(self.settled()["survey"])

    def put_in_force(self, method="gr"):
        def card(state):
            return next(one for one in state["methods"] if one["method"] == method)

        self.do("compare")
        done = card(self.settled(lambda state: card(state)["plan"] or card(state)["problem"]))
        assert not done["problem"]
        return self.do("accept", plan=done["plan"])

    def preview(self, **change):
        """What waits to be accepted: its `plan` or its `problem`."""
        self.do("enter", change=change)
        return self.settled(lambda s: s["entered"]["plan"] or s["entered"]["problem"])["entered"]

    def change(self, **change):
        entered = self.preview(**change)
        assert not entered["problem"]
        return self.do("accept", plan=entered["plan"])

    def set_up(self, town, start="2026-03-14T09:00:00"):
        """Eight calls in a grid of streets, for two small buses."""
        people = [(100 + 90 * step, 195 + 200 * (step % 3)) for step in range(8)]
        calls = town.table(*people, id=list("abcdefgh"), name=[f"Name {n}" for n in range(8)])
        self.do("begin", origin="new")
        fields = {
            "roads": self.upload("town.osm", town.grid().save().read_bytes()),
            "requests": self.upload("calls.csv", calls.to_csv(index=False)),
            "places": [{"id": "School", "at": town.latlon(50, -5)}],
        }
        self.do(
            "set", fields=fields | {"buses": 2, "seats": 2, "start": start, "drive_on": "right"}
        )
        return self

    def saved(self):
        """The plan in force, as the command line reads it."""
        return abrp_geo.load_plan(self.folder / self.state()["plan"])
