"""Failures of the machine, and failures that we did not foresee."""

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, UserText


@define("{file}: {error}.", "Check the path and the disk.")
def file_failed(file: File, error: UserText) -> Message: ...


@define(
    "{file}: {error}.",
    "If it is open in Excel or another program, close it there. If not, check that you may use it.",
)
def file_refused(file: File, error: UserText) -> Message: ...


@define("The disk is full.", "Free some space, and try again.")
def disk_full() -> Message: ...


@define(
    "A library could not be loaded ({error}). Microsoft's C++ runtime is probably missing.",
    "Install the Microsoft Visual C++ Redistributable for x64, which is at "
    "https://aka.ms/vs/17/release/vc_redist.x64.exe, and try again.",
)
def runtime_missing(error: UserText) -> Message: ...


@define(
    "abrp-geo failed ({error}).",
    "Please report it; ABRP_GEO_DEBUG=1 shows where.",
    desk_text="abrp-geo failed ({error}). Nothing is lost.",
    desk_remedy="Please report it.",
)
def unforeseen_failure(error: UserText) -> Message: ...
