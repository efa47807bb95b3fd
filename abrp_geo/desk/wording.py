"""Messages in the desk's words: with no flags, and with files under their own names."""

import re
from copy import copy
from pathlib import Path
from typing import Any

from abrp_geo import messages
from abrp_geo.desk.store.forms import KINDS
from abrp_geo.desk.store.uploads import FOLDER
from abrp_geo.messages import Message
from abrp_geo.messages.catalogue import fleet
from abrp_geo.messages.message import CATALOGUE, Renderer
from abrp_geo.messages.parameters import Kind
from abrp_geo.model.plan import PlanData
from abrp_geo.model.stored_messages import changes_of

METHODS: dict[str, str] = {
    "gr": "In order of calling",
    "ordered": "In order of calling, fine-tuned",
    "regroup": "Neighbours together",
}
RECOMMENDED = "regroup"
# Each begins a sentence. Any other option goes by its own name.
_OPTION_LABELS = {
    "load_time": "The time to board",
    "unload_time": "The time to get off",
    "max_delay": "The longest extra wait",
    "late": "The delay, in seconds,",
    "at": "That time",
}
# What the readers call the tables of typed rows.
_TYPED_TABLES = {f"the {kind} table" for kind in KINDS}


class DeskRenderer(Renderer):
    """Words messages for the desk whose incident is kept in `folder`."""

    def __init__(self, folder: Path) -> None:
        self._own_folders = re.compile(rf"{re.escape(str(folder))}[/\\]({FOLDER}[/\\]\w+[/\\])?")
        self._names: dict[str, str] = {}

    def naming(self, plan: PlanData, *, callers: bool = False) -> "DeskRenderer":
        """Return a renderer that shows facilities by name and, if asked, the names of callers."""
        named = copy(self)
        others = {thing.id for things in (plan.requests, plan.vehicles) for thing in things}
        named._names = {f.id: f.name for f in plan.facilities if f.name and f.id not in others}
        for request in plan.requests if callers else ():
            if request.name not in ("", request.id):
                named._names[request.id] = f"{request.id} ({request.name})"
        return named

    def text_of(self, message: Message | None) -> str:
        """Render a message that may be absent."""
        return self.render(message) if message else ""

    def templates(self, message: Message) -> tuple[str, str]:
        text, remedy = super().templates(message)
        wording = CATALOGUE[message.code].wording
        if wording.desk_remedy is not None:
            remedy = wording.desk_remedy
        return wording.desk_text or text, remedy

    def show(self, kind: Kind, value: Any) -> object:
        if kind == Kind.ID:
            return self._names.get(value, value)
        if kind == Kind.TERM and value in METHODS:
            return f"“{METHODS[value]}”"
        if kind == Kind.OPTION:
            return _OPTION_LABELS.get(value, f"The {value.replace('_', ' ')}")
        if kind == Kind.FILE and value in _TYPED_TABLES:
            return "What was typed"
        if kind in (Kind.FILE, Kind.USER_TEXT):
            # Other libraries' errors quote paths too.
            return self._own_folders.sub("", value)
        return super().show(kind, value)


def asks_how_to_read(message: Message) -> bool:
    """Tell whether a message's remedy needs one of the fields under "More about this file"."""
    return any(CATALOGUE[part.code].wording.option for part in message.walk())


def is_about_needs(warning: Message) -> bool:
    """Tell whether a warning says that someone's place, needs or hours may not be met."""
    is_of_fleet = CATALOGUE[warning.code].stub.__module__ == fleet.__name__
    return is_of_fleet or warning.is_a(messages.patients_go_elsewhere, messages.groups_are_split)


def streets_in(reason: Message) -> list[str]:
    """Return the texts in a reason that may hold the name of a street, for the map to mark."""
    names: list[str] = []
    for part in reason.walk():
        for name, parameter in CATALOGUE[part.code].parameters.items():
            if parameter.kind in (Kind.USER_TEXT, Kind.PLACE_NAME):
                names += map(str, part.items(name))
    return names


def form_problem(error: Exception) -> Message:
    """Turn the error for a malformed command into a message that names the field, if it can."""
    # The path to the value is all that msgspec gives, at the end of its text.
    path = re.search(r" - at `\$(.*)`$", str(error))
    if not path or not (names := re.findall(r"\.(\w+)", path[1])):
        return messages.command_malformed(error)
    if names[-1] in ("at", "points", "placed"):
        return messages.position_out_of_range()
    label = _OPTION_LABELS.get(names[-1], f"The value for “{names[-1].replace('_', ' ')}”")
    return messages.form_field_invalid(label)


def news_of(plan: PlanData) -> list[Message]:
    """Return what a revision has changed, without its heading and its calls for the radio."""
    if plan.revision is None:
        return []
    if plan.revision.change_messages:
        return list(filter(messages.is_news, changes_of(plan.revision)))
    # Release 2 saved no codes. Its heading came first, and its calls repeated the vehicles' orders.
    calls = {f"{one.id}: {one.instruction} {one.sheet_note}" for one in plan.revision.vehicles}
    return [messages.uncoded(line) for line in plan.revision.changes[1:] if line not in calls]


def headline_of(plan: PlanData, *, is_for_reports: bool) -> Message:
    """Return the line that says best what a revision is about. Reports come along with any."""
    lines = news_of(plan)
    is_about_more = not is_for_reports and lines and lines[0].is_a(messages.reports_taken)
    return messages.sentences(lines[1:2] if is_about_more else lines[:1])
