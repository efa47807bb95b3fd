"""The way in to the address search: from a typed address to one position, or to a refusal."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from abrp_geo import messages
from abrp_geo.addresses.gazetteer import Gazetteer
from abrp_geo.addresses.places import PlaceIndex
from abrp_geo.addresses.positions import Candidate, NoPositionError
from abrp_geo.addresses.search import Search
from abrp_geo.addresses.streets import StreetIndex
from abrp_geo.addresses.words import first_number_in_digits
from abrp_geo.messages import Message
from abrp_geo.model.inputs import Address
from abrp_geo.model.stored_messages import with_doubt
from abrp_geo.roads.geometry import LocalMap


class AddressResult(NamedTuple):
    """An address with what it matched, and either its position or the reason why it has none."""

    address: Address
    lat: float | None = None
    lon: float | None = None
    problem: Message | None = None


class Finder:
    """Finds addresses in one gazetteer. Build it once, since it indexes the whole map."""

    def __init__(self, gazetteer: Gazetteer) -> None:
        points = [line.points[0] for line in gazetteer.lines] or [h.point for h in gazetteer.houses]
        self._local = LocalMap(np.array(points or [(0.0, 0.0)]))
        self._streets = StreetIndex(gazetteer, self._local)
        self._places = PlaceIndex(gazetteer.places, self._local)

    def find(self, address: Address, name: str = "") -> AddressResult:
        """Return the address's position, or the reason why it has none.

        `name` is the name of a facility, by which it may be found if the map lacks its number.
        """
        search = Search(self._streets, self._places, address, name)
        try:
            found = search.run()
        except NoPositionError as error:
            if (house := self._by_number_in_words(address)) is None:
                return AddressResult(replace(address, match="none"), problem=error.reason)
            found = house
        lon, lat = self._local.to_degrees(found.xy)[0].round(7).tolist()
        address = replace(address, match=found.match, matched=search.label(found))
        doubt = messages.address_doubts(found.doubts) if found.doubts else None
        return AddressResult(with_doubt(address, doubt), lat, lon)

    def _by_number_in_words(self, address: Address) -> Candidate | None:
        """Find a house such as "One High Street". The words may belong to the street's name."""
        if line := first_number_in_digits(address.line):
            with suppress(NoPositionError):
                found = Search(self._streets, self._places, replace(address, line=line), "").run()
                if found.match == "number":
                    return found._replace(doubts=(*found.doubts, messages.house_number_in_words()))
        return None
