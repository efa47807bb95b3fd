"""What the page can ask for."""

from typing import Any

from msgspec import Struct

from abrp_geo.desk.store.events import Origin, Second
from abrp_geo.desk.store.forms import Change


class _Command(Struct, frozen=True, tag_field="do", tag=str.lower, forbid_unknown_fields=True):
    # The version of the state that the page showed.
    version: int


class Begin(_Command, frozen=True):
    origin: Origin


class Set(_Command, frozen=True):
    fields: dict[str, Any]


class Compare(_Command, frozen=True):
    pass


class Enter(_Command, frozen=True):
    change: Change


class Discard(_Command, frozen=True):
    pass


class Accept(_Command, frozen=True):
    # The key of the plan that the page showed.
    plan: str


class Clock(_Command, frozen=True):
    held_s: Second | None


class Withdraw(_Command, frozen=True):
    pass


class Close(_Command, frozen=True):
    pass


class Reopen(_Command, frozen=True):
    pass


Command = Begin | Set | Compare | Enter | Discard | Accept | Clock | Withdraw | Close | Reopen
