"""Packs and other files that cannot be written, and phrases that several outputs share."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Term, UserText


@define("{folder} is not a folder that can be written.", "Choose another --out.", desk_remedy="")
def out_folder_not_writable(folder: File) -> Message: ...


@define(
    "{folder} could not be written ({error}), and what was there is unchanged.",
    "Close any program that has its files open, free some space, or choose another --out.",
    desk_remedy="Close any program that has its files open, or free some space.",
)
def out_folder_not_written(folder: File, error: UserText) -> Message: ...


@define(
    "{file} is open in another program, such as QGIS.",
    "Close it there, or choose another --out.",
    desk_remedy="Close it there.",
)
def out_file_in_use(file: File) -> Message: ...


@define(
    "{folder} holds {files}, which abrp-geo did not write there and will not replace.",
    "Move that away, or choose another --out.",
    desk_remedy="Move that away.",
)
def out_folder_holds_other_files(folder: File, files: Iterable[UserText]) -> Message: ...


@define(
    "{folder} holds this plan with its names, which would be lost.",
    "Write the anonymous copy to another --out.",
    desk_remedy="Write the anonymous copy to another folder.",
)
def anonymous_copy_would_replace_plan(folder: File) -> Message: ...


@define(
    "This plan was re-planned already: revision {number}, of {time}, is in {folder}. Its news "
    "and its orders are not in this one.",
    "If it is in force, discard this one and re-plan from the newest revision.",
)
def plan_has_successor(number: int, time: Message, folder: File) -> Message: ...


@define("The GeoPackage could not be made in {folder} ({error}).", "Is the disk full?")
def geopackage_not_written(folder: File, error: UserText) -> Message: ...


@define("Nothing could be cached ({error}).", "Set ABRP_GEO_CACHE to a writable folder.")
def cache_not_writable(error: UserText) -> Message: ...


@define("{columns:some} ({subject})")
def columns_of_subject(columns: Iterable[UserText], subject: Term) -> Message: ...


@define("{metres:.0f} m")
def distance_in_metres(metres: float) -> Message: ...


@define("{kilometres:.1f} km")
def distance_in_kilometres(kilometres: float) -> Message: ...


@define("{feet:.0f} ft")
def distance_in_feet(feet: float) -> Message: ...


@define("{miles:.1f} mi")
def distance_in_miles(miles: float) -> Message: ...
