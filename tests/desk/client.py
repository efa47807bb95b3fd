"""A client that makes the same requests of a desk as its page does."""

import json
import secrets
import time
from abc import ABC, abstractmethod
from urllib.parse import quote

import abrp_geo

PATIENCE_S = 180


class DeskClient(ABC):
    """The steps of an incident. A subclass opens the desk, and sets `folder`, `port` and `path`."""

    @abstractmethod
    def raw(self, method, path, body=None, headers=None):
        """Make one request, and return the reply's status, content and headers."""

    @abstractmethod
    def end(self):
        """Close the desk, and return the errors that it printed."""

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

    def report(self, kind, request, vehicle="", **more):
        report = {"kind": kind, "request": request, "vehicle": vehicle}
        return self.do("report", reports=[report | more])

    def sentence(self, request):
        """What the desk answers to "where are they?"."""
        return self.ask(f"people?q={quote(request)}")[1]["people"][0]["sentence"]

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
