"""The types that a message's parameters can have.

The type decides how a value is stored, how it is shown, and whether an anonymous pack keeps it. A
parameter may also be an `int`, a `float`, another `Message`, or an `Iterable` of any of these.
Plain `str` is not allowed, so that nobody can forget to say whose text it is.
"""

from datetime import datetime
from enum import Enum, auto
from typing import Annotated


class Kind(Enum):
    """The run-time form of each parameter type."""

    INTEGER = auto()
    NUMBER = auto()
    MESSAGE = auto()
    USER_TEXT = auto()
    FILE = auto()
    ID = auto()
    TEXT_WITH_IDS = auto()
    PLACE_NAME = auto()
    TERM = auto()
    OPTION = auto()
    DURATION = auto()
    CLOCK_TIME = auto()
    DAY = auto()


# Whatever a user wrote or could have written: a cell, a column's name, an address and the streets
# that it might mean, or another library's error. An anonymous pack hides it.
UserText = Annotated[object, Kind.USER_TEXT]
# The path or name of a user's file. An anonymous pack hides it too.
File = Annotated[object, Kind.FILE]
# The id of a request, vehicle, facility or closure. An anonymous pack shows only the plan's own,
# and gives an alias to one that is a person's name.
Id = Annotated[str, Kind.ID]
# A finished sentence that mentions people only by their ids.
TextWithIds = Annotated[str, Kind.TEXT_WITH_IDS]
# The name of a street, facility, closure, road file or vehicle profile. An anonymous plan holds
# these anyway.
PlaceName = Annotated[str, Kind.PLACE_NAME]
# A fixed term of our own, such as a role, a method or a file format. Never part of a sentence.
Term = Annotated[str, Kind.TERM]
# A keyword such as "load_time". The terminal shows it as a flag, and the desk by its label.
Option = Annotated[str, Kind.OPTION]
# Seconds, shown as "2 h 05 min".
Duration = Annotated[float, Kind.DURATION]
# Shown as "09:30".
ClockTime = Annotated[datetime, Kind.CLOCK_TIME]
# Shown as "Sun 15 Mar".
Day = Annotated[datetime, Kind.DAY]
