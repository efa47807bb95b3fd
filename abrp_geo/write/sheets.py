"""A printable sheet for each driver. `trip_pages` has what it says of one trip."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

from markupsafe import Markup
from mgrs import MGRS

from abrp_geo import messages
from abrp_geo.messages import Message
from abrp_geo.messages.message import CATALOGUE
from abrp_geo.model import polyline
from abrp_geo.model.places import position_text
from abrp_geo.model.plan import Background, Step, VehicleState
from abrp_geo.model.settings import Units
from abrp_geo.model.stored_messages import instruction_of
from abrp_geo.write.directions import arrow, instruction
from abrp_geo.write.flat_map import FlatMap
from abrp_geo.write.language import Language
from abrp_geo.write.riders import Riders, kinds_of
from abrp_geo.write.shapes import Shapes
from abrp_geo.write.templates import asset, render
from abrp_geo.write.trip_maps import TripMaps
from abrp_geo.write.trip_pages import Drive, PageMaker
from abrp_geo.write.wording import Lookup, address_check, distance, distance_text, lateness

_TRIAGE = {
    "red": messages.triage_red(),
    "yellow": messages.triage_yellow(),
    "green": messages.triage_green(),
    "black": messages.triage_black(),
}


class _Phrases:
    """Gives a template any message as HTML: `say.sheet_trip(1, 3)`, or `say(message)`."""

    def __init__(self, language: Language) -> None:
        self._html = cache(language.html)

    def __call__(self, message: Message) -> Markup:
        return self._html(message)

    def __getattr__(self, code: str) -> Callable[..., Markup]:
        if code not in CATALOGUE:
            raise AttributeError(code)
        return lambda *values: self._html(CATALOGUE[code](*values))


class SheetMaker:
    """Makes the sheets of one plan, in the language of its lookup."""

    def __init__(self, lookup: Lookup, units: Units, shapes: Shapes) -> None:
        plan, self._lookup, self._units = lookup.plan, lookup, units
        lon, lat = polyline.decode(plan.trips[0].legs[0].path)[0] if plan.trips else (0, 0)
        self._flat = FlatMap(plan.background or Background(), lon, lat)
        self._maps = TripMaps(plan, self._flat, units, lookup.language)
        self._pages = PageMaker(lookup, shapes, self._flat, self._maps)
        self._say, self._grid, self._line = _Phrases(lookup.language), MGRS(), cache(self._line_of)
        # Every sheet has its own copy, so that it can be sent alone.
        self._style = Markup(
            re.sub(r"(?s)/\*.*?\*/|(?<=[:;,{}])\s+|\s+(?={)", "", asset("sheet.css"))
        )

    def html(self, vehicles: Sequence[str], script_address: str = "") -> str:
        """Return these vehicles' sheets, with a page for each trip that is not yet finished."""
        language = self._lookup.language
        return render(
            "sheet.html",
            sheets=list(map(self._sheet, vehicles)),
            title=language.render(messages.sheet_title(vehicles)),
            style=self._style,
            script_address=script_address,
            lookup=self._lookup,
            flat=self._flat,
            say=self._say,
            edition=self._edition(),
            triage=_TRIAGE,
            lines=self._lines,
            position=self._position,
            riders_at=Riders.boarding,
            kinds_of=kinds_of,
            digits=number_to_dial,
            lateness=partial(lateness, language=language),
            address_check=partial(address_check, language=language),
            distance=partial(distance, units=self._units),
        )

    def _sheet(self, vehicle: str) -> dict[str, Any]:
        revision = self._lookup.plan.revision
        state = (
            next((one for one in revision.vehicles if one.id == vehicle), None)
            if revision
            else None
        )
        trips = [trip for trip in self._lookup.plan.trips if trip.vehicle == vehicle]
        pages = self._pages.pages(trips)
        return {
            "vehicle": vehicle,
            "trip_count": len(trips),
            "pages": pages,
            "under": self._maps.underlay([page.map for page in pages]),
            "validity": revision and _validity(state, revision.number),
            "order": state and instruction_of(state),
        }

    def _edition(self) -> Message:
        """Say which plan a page is of, and from when."""
        clock, revision = self._lookup.clock, self._lookup.plan.revision
        time = messages.moment(clock, revision.at_s if revision else 0, with_day=True)
        if revision is None:
            return (
                messages.sheet_first_plan_from(time) if clock.start else messages.sheet_first_plan()
            )
        wording = messages.sheet_revision if clock.start else messages.sheet_revision_after_start
        return wording(revision.number, time)

    def _lines(self, drive: Drive) -> Markup:
        """Return a drive's directions as list items."""
        befores = [drive.street_before, *(step.street for step in drive.steps)]
        flags = [drive.is_from_here, *[False] * len(drive.steps)]
        return Markup("\n".join(map(self._line, drive.steps, befores, flags)))

    def _line_of(self, step: Step, street_before: str | None, is_from_here: bool) -> str:
        """Return one line of directions as a list item, with no tag that HTML can do without.

        It is not a template: tens of thousands of these make most of a large pack's bytes, and of
        its time to write.
        """
        words = str(self._say(instruction(step, street_before)))
        if step.turn == "turn_round":
            words = f"<u>{words}</u>"
        if is_from_here:
            words = f"<mark>{self._say(messages.leg_from_here())}</mark> {words}"
        if step.private:
            words += f" <mark>{self._say(messages.stop_is_private())}</mark>"
        metres = Markup.escape(distance_text(step.distance_m, self._units, self._lookup.language))
        return f"<li><i>{arrow(step.turn)}</i><p>{words}</p>{metres}"

    def _position(self, lat: float, lon: float) -> str:
        """Return a position in degrees, and as an MGRS reference that is spaced as in USNG."""
        grid: str = self._grid.toMGRS(lat, lon, MGRSPrecision=4)
        return f"{position_text(lat, lon)} · {grid[:-10]} {grid[-10:-8]} {grid[-8:-4]} {grid[-4:]}"


def _validity(state: VehicleState | None, revision: int) -> Message:
    """Say whether a driver's earlier sheets still hold."""
    if state is None or state.sheet_revision == revision:
        return messages.sheet_replaces_earlier()
    if state.sheet_revision:
        return messages.sheets_hold_from(state.sheet_revision)
    return messages.sheets_still_hold()


def number_to_dial(phone: str) -> str:
    """Return the digits of the first number in a cell, without any extension or second number."""
    first = re.search(r"\+?[0-9(][0-9 ().-]*", unicodedata.normalize("NFKC", phone))
    return re.sub("[^0-9+]", "", first[0]) if first else ""
