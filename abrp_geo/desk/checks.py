"""Checks of what is entered, before it reaches the log."""

from collections.abc import Iterable
from pathlib import Path

from msgspec.structs import replace

from abrp_geo import messages
from abrp_geo.desk.store import uploads
from abrp_geo.desk.store.events import State
from abrp_geo.desk.store.forms import KINDS, Change, Setup
from abrp_geo.errors import InputError


def lacking(setup: Setup) -> list[str]:
    """List what a first plan needs and the set-up does not have."""
    needs = {
        "roads": setup.roads,
        "a call": setup.requests or setup.calls,
        "a facility": setup.facilities or setup.places,
        "a vehicle": setup.vehicles or setup.buses or setup.ambulances,
        "the seats of a bus": setup.vehicles or not setup.buses or setup.seats,
    }
    return [name for name, given in needs.items() if not given]


def check_paths(folder: Path, entry: Setup | Change, fields: Iterable[str]) -> None:
    """Refuse these fields if one names a file that is not in the desk's folder."""
    for name in fields:
        if path := getattr(getattr(entry, name), "path", None):
            uploads.path_of(folder, path)


def check_change(folder: Path, state: State, change: Change) -> None:
    """Refuse a change that cannot be entered now."""
    check_paths(folder, change, KINDS)
    if state.entered and not _is_amended(state.entered.change, change):
        raise InputError(messages.another_change_waiting())
    if change.undo and len(state.packs) < 2:
        raise InputError(messages.nothing_to_undo())


def _is_amended(waiting: Change, change: Change) -> bool:
    """Tell whether a change is the waiting one, with more closures or other choices in a list."""
    rest = replace(change, drawn=change.drawn[: len(waiting.drawn)], overruled=waiting.overruled)
    return rest == waiting and (bool(waiting.drawn) or not change.drawn)
