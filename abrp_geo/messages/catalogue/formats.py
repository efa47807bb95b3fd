"""Files that cannot be opened, or whose format is in doubt."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, Term, UserText

_NAME_THE_ENCODING = "Save it as CSV UTF-8, or name its code page with --encoding."
_NAME_THE_ENCODING_AT_DESK = (
    "Save it as CSV UTF-8, or name its code page with the encoding, under “More about this file”."
)
_CHECK_THE_NAMES = "If names look wrong, give --encoding."
_CHECK_THE_NAMES_AT_DESK = "If names look wrong, give the encoding, under “More about this file”."
_CHOOSE_A_LAYER = 'Choose one as "{name}|layername=NAME".'
_CHOOSE_A_LAYER_AT_DESK = "Name one as the sheet or layer, under “More about this file”."
_UNZIP_IT = "Unzip it, and give the file that has the rows."
_ASK_FOR_TIMES = (
    "Ask OSRM for `durations`, Valhalla for `sources_to_targets`, or GraphHopper for `times`."
)

# Files that are not what their names say.


@define("{file}: it is empty.", "Check the file.")
def file_is_empty(file: File) -> Message: ...


@define(
    "{file}: it is a web page, such as a server's error or a login.", "Download the data itself."
)
def file_is_web_page(file: File) -> Message: ...


@define("{file}: it is a PDF.", "Ask for the table as a spreadsheet, or copy it into one.")
def file_is_pdf(file: File) -> Message: ...


@define("{file}: it is a picture or a raster.", "Give a table or a vector layer.")
def file_is_picture(file: File) -> Message: ...


@define("{file}: it is compressed.", "Unpack it first.")
def file_is_compressed(file: File) -> Message: ...


@define("{file}: it is a Git LFS pointer.", "Download the file that it stands for.")
def file_is_lfs_pointer(file: File) -> Message: ...


@define("{file}: plain XML is not read.", "Give it as JSON, CSV or a GIS layer.")
def file_is_plain_xml(file: File) -> Message: ...


# Text and its encoding.


@define(
    "{file}: this is not text in {encoding}.",
    _NAME_THE_ENCODING,
    desk_remedy=_NAME_THE_ENCODING_AT_DESK,
    option="encoding",
)
def not_text_in_encoding(file: File, encoding: UserText) -> Message: ...


@define(
    "{file}: this is not text in any known encoding.",
    _NAME_THE_ENCODING,
    desk_remedy=_NAME_THE_ENCODING_AT_DESK,
    option="encoding",
)
def not_text_in_any_encoding(file: File) -> Message: ...


@define("{file} is UTF-8 but for a few damaged letters, which are shown as \ufffd.")
def damaged_letters(file: File) -> Message: ...


@define(
    "{file} is not UTF-8 and was read as {encoding}.",
    _CHECK_THE_NAMES,
    desk_remedy=_CHECK_THE_NAMES_AT_DESK,
    option="encoding",
)
def encoding_guessed(file: File, encoding: Term) -> Message: ...


@define(
    "The table of {file} is not UTF-8 and was read as {encoding}.",
    _CHECK_THE_NAMES,
    desk_remedy=_CHECK_THE_NAMES_AT_DESK,
    option="encoding",
)
def shapefile_encoding_guessed(file: File, encoding: Term) -> Message: ...


@define(
    "--encoding {encoding} is not known.",
    "Give one such as cp1250 or gbk.",
    desk_text="The encoding {encoding} is not known.",
)
def unknown_encoding(encoding: UserText) -> Message: ...


@define(
    "{file}: a quotation mark in line {line} is not closed, so the lines after it would be lost.",
    "Mend that line, or save the file again from a spreadsheet.",
)
def unclosed_quotation_mark(file: File, line: int) -> Message: ...


# JSON.


@define("{file}: it is not whole JSON ({cause}).", "Mend it there, or save it again.")
def json_damaged(file: File, cause: UserText) -> Message: ...


@define("{file} holds a server's error and no data: {error}.", "Download it again.")
def json_is_server_error(file: File, error: UserText) -> Message: ...


@define("{file}: GeoJSON must be UTF-8, and this is not.", "Save it so.")
def geojson_not_utf8(file: File) -> Message: ...


@define(
    "{file}: the server cut this list short (exceededTransferLimit, or a next page), so rows are "
    "missing.",
    "Download the rest, or export the whole layer.",
)
def json_cut_short(file: File) -> Message: ...


@define(
    "{file} holds no list of records.",
    'Give GeoJSON, or a list such as [{{"lat": 43.7, "lon": 7.4}}].',
)
def json_has_no_records(file: File) -> Message: ...


@define(
    "{file} has records under {keys}.",
    _CHOOSE_A_LAYER,
    desk_remedy=_CHOOSE_A_LAYER_AT_DESK,
    option="layer",
)
def json_key_needed(file: File, keys: Iterable[UserText], name: File) -> Message: ...


# GIS layers, zips and Parquet.


@define("{file}: it cannot be read as {format} ({cause}).", "Save it again.")
def gis_file_unreadable(file: File, format: Term, cause: UserText) -> Message: ...


@define(
    "{file} has the layers {layers}.",
    'Choose one with --layer NAME for the requests, or for any file as "{name}|layername=NAME".',
    desk_remedy=_CHOOSE_A_LAYER_AT_DESK,
    option="layer",
)
def layer_needed(file: File, layers: Iterable[UserText], name: File) -> Message: ...


@define(
    "{file} has the layers {layers}, and it is not plain which of them closes roads.",
    _CHOOSE_A_LAYER,
    desk_remedy=_CHOOSE_A_LAYER_AT_DESK,
    option="layer",
)
def closure_layer_needed(file: File, layers: Iterable[UserText], name: File) -> Message: ...


@define(
    "{file}: roads are closed by {chosen}, and not by {others:some}.",
    'To choose another layer, give "{name}|layername=NAME".',
    desk_remedy="To choose another layer, name it under “More about this file”.",
    option="layer",
)
def closure_layers_chosen(
    file: File, chosen: Iterable[UserText], others: Iterable[UserText], name: File
) -> Message: ...


@define("{file}: the Shapefile lacks {parts: and }.", "Put all its parts side by side.")
def shapefile_incomplete(file: File, parts: Iterable[UserText]) -> Message: ...


@define("{file} holds no Shapefile, KML, GeoPackage or GeoJSON, but {members:some}.", _UNZIP_IT)
def zip_has_no_layer(file: File, members: Iterable[UserText]) -> Message: ...


@define("{file} is an empty zip.", "Zip the files again.")
def zip_is_empty(file: File) -> Message: ...


@define(
    "{file} unpacks to over {limit_mb:,.0f} MB, which is the limit.",
    "Export only the rows or the region that the plan needs.",
)
def zip_too_large(file: File, limit_mb: float) -> Message: ...


@define("{file} cannot be unpacked ({cause}).", "Zip it again.")
def zip_damaged(file: File, cause: UserText) -> Message: ...


@define(
    "{file} points to another file or to a web address, which the desk does not follow.",
    "Save it again from your GIS, as a GeoPackage.",
)
def upload_points_elsewhere(file: File) -> Message: ...


@define("{file}: it is no whole Parquet file.", "Export or download it again.")
def parquet_incomplete(file: File) -> Message: ...


@define("{file}: it cannot be read as Parquet ({cause}).", "Export it again.")
def parquet_unreadable(file: File, cause: UserText) -> Message: ...


@define(
    "--out {file}: give a name that ends in .csv, .gpkg or .geojson.",
    desk_text="{file}: give a name that ends in .csv, .gpkg or .geojson.",
)
def located_suffix_unknown(file: File) -> Message: ...


# Travel times from other programs.


@define("{file} holds no travel times.", _ASK_FOR_TIMES)
def engine_gave_no_times(file: File) -> Message: ...


@define("{file} holds no travel times ({error}).", _ASK_FOR_TIMES)
def engine_gave_error(file: File, error: UserText) -> Message: ...


@define(
    "{file}: its sources are not its destinations.",
    "Ask for the times between all places, with the facility first.",
)
def engine_times_not_square(file: File) -> Message: ...


@define("{file}: no column gives the time of each pair.", "Call it `seconds`.")
def no_pair_time_column(file: File) -> Message: ...


@define(
    "{file}: the column {column!r} is taken to be in {unit}.",
    "If it is in another unit of time, call it `seconds`, `minutes` or `hours`. A distance will "
    "not do.",
)
def pair_time_unit_assumed(file: File, column: UserText, unit: Term) -> Message: ...


@define("{file}: the pair or its time cannot be read in {rows}.", "Mend or remove it.")
def pair_unreadable(file: File, rows: Message) -> Message: ...


@define("{file}: the pair is repeated with another time in {rows}.", "Keep one.")
def pair_repeated(file: File, rows: Message) -> Message: ...
