"""What is said of a facility's intake, of bays, and of the queues that they bring."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import Id, Option


@define("not a number above 0")
def cell_not_above_0() -> Message: ...


@define(
    "Give the people admitted in an hour, {least:g} or more, or leave it blank for no limit. If it "
    "takes nobody, give it 0 beds."
)
def write_intake(least: float) -> Message: ...


@define("{name} ({count} vehicles)")
def id_with_vehicles(name: Id, count: int) -> Message: ...


@define(
    "More than {most} vehicles would stand at one door at once: {places:some}.",
    "If there is no room for them, add a column called bays, with how many fit.",
)
def doors_are_crowded(most: int, places: Iterable[Message]) -> Message: ...


@define(
    "People wait to be admitted after they arrive, for up to the time shown: {facilities:some}.",
    "They need care and cover there meanwhile, since their vehicle drives on.",
)
def wait_for_admission(facilities: Iterable[Message]) -> Message: ...


@define(
    "Bays make no vehicle queue while {option} is 0.",
    "Give the seconds that each person takes.",
)
def bays_need_time(option: Option) -> Message: ...
