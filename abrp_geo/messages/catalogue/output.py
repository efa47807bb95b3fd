"""Packs and other files that cannot be written, and catalogues that cannot be read."""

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
    "{file} could not be replaced ({error}), so its folder is unchanged.",
    "If it is open in Excel or another program, close it there and try again.",
)
def out_file_not_replaced(file: File, error: UserText) -> Message: ...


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


# Languages.


@define(
    "There is no language {name!r}.",
    "Give --language one of {known}, with a region if you like, as in es-MX, or a .po file.",
    desk_remedy="Open the desk again with one of {known}.",
)
def language_not_known(name: UserText, known: Iterable[Term]) -> Message: ...


@define(
    "{file} is not a gettext catalogue that can be read ({error}).",
    "Save it as a .po file in UTF-8, or give another --language.",
    desk_remedy="Save it as a .po file in UTF-8.",
)
def catalogue_unreadable(file: File, error: UserText) -> Message: ...


@define(
    "{file} cannot be opened ({error}).",
    "Put it back, or give another --language.",
    desk_remedy="Put it back.",
)
def catalogue_missing(file: File, error: UserText) -> Message: ...


@define(
    "{file} is larger than {megabytes} MB, which no catalogue is.",
    "Give --language a .po file.",
    desk_remedy="",
)
def catalogue_too_large(file: File, megabytes: int) -> Message: ...


@define(
    "{file} translates none of our messages.",
    "Begin from {template}, and keep its msgctxt lines.",
)
def catalogue_empty(file: File, template: File) -> Message: ...


@define(
    "{file}: the placeholders differ from the English in {entries:some}.",
    "Keep each word in braces as it is, and add no other braces.",
)
def catalogue_placeholders_differ(file: File, entries: Iterable[Message]) -> Message: ...


@define("line {number} ({code})")
def catalogue_entry(number: int, code: Term) -> Message: ...


@define(
    "{file} lacks these messages, or marks them as fuzzy, so they stay in English: {codes:some}."
)
def catalogue_incomplete(file: File, codes: Iterable[Term]) -> Message: ...


@define(
    "{file} names no known language, so times and numbers are written as in English.",
    'Give it a header such as "Language: de".',
)
def catalogue_names_no_language(file: File) -> Message: ...


@define(
    "An earlier release saved some of this plan's orders or pick-up points, and they stay in "
    "English."
)
def saved_text_stays_in_english() -> Message: ...
