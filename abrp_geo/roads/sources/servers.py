"""Requests to a public server that may be busy, over a connection that may drop."""

import html
import logging
import os
import re
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

import requests

from abrp_geo import messages
from abrp_geo._version import __version__
from abrp_geo.errors import AbrpError
from abrp_geo.messages import Message

log = logging.getLogger(__name__)

USER_AGENT = f"abrp-geo/{__version__} (bus evacuation planning)"
# To connect, and then for each next byte.
TIMEOUTS_S = (6, 200)
# Overpass refuses a fourth identical query within 180 s, so the waits add up to that.
_WAITS_S = (15.0, 45.0, 120.0)
_REST_AFTER_429_S, _LONGEST_WAIT_S = 30.0, 180.0
_BUSY_STATUSES = (408, 429, 502, 503, 504)
_BUSY_WORDS = re.compile("duplicate_query|rate_limited|too busy|Dispatcher_Client")
_LONGEST_QUOTE = 300

T = TypeVar("T")


class _TryAgainError(Exception):
    """A failure that may pass if we wait."""

    def __init__(self, problem: Message, least_wait_s: float = 0) -> None:
        super().__init__(problem)
        self.problem, self.least_wait_s = problem, least_wait_s


@dataclass(frozen=True)
class Server:
    """A public server, whose address the environment `variable` can replace."""

    name: str
    variable: str
    default_url: str
    # What to do without this server, besides naming another.
    alternative: Message

    @property
    def url(self) -> str:
        return (os.environ.get(self.variable) or self.default_url).rstrip("/")

    def failure(self, problem: Message) -> AbrpError:
        """Return the error for a problem with this server, with what the user can do about it."""
        return AbrpError(messages.server_failed(problem, self.variable, self.alternative))

    def unusable(self, reply: object) -> AbrpError:
        """Return the error for a reply that is JSON, but not of the expected form."""
        return self.failure(messages.server_reply_unusable(self.name, quoted(str(reply))))

    def ask(self, request: Callable[[], T], *, patiently: bool = True) -> T:
        """Call `request`. If `patiently`, wait and call it again after a failure that may pass.

        `request` must pass its response through `json_of`.
        """
        waits = list(_WAITS_S) if patiently else []
        has_answered = False
        while True:
            try:
                return request()
            except _TryAgainError as error:
                problem, least_wait_s = error.problem, error.least_wait_s
            except OSError as error:
                cause = type(error).__name__
                if not has_answered and not _was_cut(error):
                    # Offline: waiting would only keep the user from the alternative.
                    raise self.failure(messages.server_unreachable(self.name, cause)) from error
                problem, least_wait_s = messages.server_lost_connection(self.name, cause), 0
            if not waits:
                raise self.failure(problem)
            has_answered, wait_s = True, max(waits.pop(0), least_wait_s)
            log.info(messages.server_will_be_asked_again(problem, wait_s, self.alternative))
            time.sleep(wait_s)

    def json_of(self, response: Any) -> Any:
        """Return a response's JSON, or raise an error that tells `ask` whether to try again."""
        status = response.status_code
        if response.ok:
            try:
                return response.json()
            except ValueError:
                if response.content.lstrip()[:1] in (b"", b"{", b"["):
                    raise _TryAgainError(messages.server_reply_breaks_off(self.name)) from None
        words = _page_text(response.content)
        reply = (
            messages.http_status_with_reply(status, words)
            if words
            else messages.http_status(status)
        )
        if status in _BUSY_STATUSES or _BUSY_WORDS.search(words):
            asked = response.headers.get("Retry-After", "")
            usual_s = _REST_AFTER_429_S if status == 429 else 0
            rest_s = float(asked) if asked.isdecimal() else usual_s
            raise _TryAgainError(
                messages.server_busy(self.name, reply), min(rest_s, _LONGEST_WAIT_S)
            )
        raise self.failure(messages.server_refused(self.name, reply))


def quoted(text: str) -> str:
    """Make someone else's text fit for one line of a terminal: printable, and not too long."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return line if len(line) <= _LONGEST_QUOTE else line[:_LONGEST_QUOTE] + "…"


def _page_text(content: bytes) -> str:
    """Return the text of a server's error page, without its markup."""
    page = content[:20_000].decode(errors="replace")
    page = re.sub(r"(?is)<(script|style)\b.*?(</\1>|$)", " ", page)
    text = html.unescape(re.sub("<[^<>]*>", " ", page))
    # Overpass puts its licence before the error.
    return quoted(re.sub(r"(?s)^.*?\bError\s*:", "", text, count=1))


def _was_cut(error: OSError) -> bool:
    """Tell whether a connection was made and then lost, as opposed to never made.

    For one that was never made, urllib3 wraps the cause in an error that has a `reason`.
    """
    never_connected = any(hasattr(cause, "reason") for cause in error.args)
    mishaps = (requests.ConnectionError, requests.Timeout)
    broken = (requests.exceptions.ChunkedEncodingError, requests.exceptions.ContentDecodingError)
    return isinstance(error, mishaps + broken) and not never_connected
