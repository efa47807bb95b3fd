"""Standing plans. The desk shows only the warnings that such a plan keeps."""

from collections.abc import Iterable

from abrp_geo.messages.message import Message, define
from abrp_geo.messages.parameters import File, PlaceName


@define(
    "This is a standing plan. Its people are estimated from {file}, and their homes are made up.",
    "On the day, correct each pick-up point's number of people.",
)
def people_are_estimated(file: File) -> Message: ...


@define("{file}: a share of {share:g} of those who live there is nobody.", "Raise the share.")
def share_is_nobody(file: File, share: float) -> Message: ...


@define(
    "No vehicle can reach anyone from the facilities.",
    "Check that the roads, the facilities and the population cover the same place. Give an area "
    "to evacuate as a zone, and not as a closure.",
)
def nobody_can_be_reached() -> Message: ...


@define(
    "That leaves {count:,} points and doors to drive to, and the limit is {limit:,}.",
    "Allow a longer walk or more points, or plan each district on its own.",
)
def too_many_doors(count: int, limit: int) -> Message: ...


# The city's own pick-up points.


@define("{file}: the point has no usable position in {rows}.", "Give its coordinates.")
def point_has_no_position(file: File, rows: Message) -> Message: ...


@define("no vehicle can use it: {reason}")
def point_out_of_reach(reason: Message) -> Message: ...


@define("it is on a road that nobody may walk on")
def point_cannot_be_walked_to() -> Message: ...


@define("a vehicle cannot drive through, and must turn round")
def point_in_dead_end() -> Message: ...


@define("Some pick-up points have a problem: {points:some}.")
def points_have_problems(points: Iterable[Message]) -> Message: ...


@define("No pick-up point can be used: {points:some}.", "Check the points against the roads.")
def no_point_is_usable(points: Iterable[Message]) -> Message: ...


# Shelters.


@define("it lies in the zone {zone}")
def lies_in_zone(zone: PlaceName) -> Message: ...


@define("it has no free bed")
def has_no_beds() -> Message: ...


@define("These facilities cannot open: {facilities:some}.")
def shelters_cannot_open(facilities: Iterable[Message]) -> Message: ...


@define(
    "No facility can open: {facilities:some}.",
    "List some that are on the roads, outside the zones.",
)
def no_shelter_can_open(facilities: Iterable[Message]) -> Message: ...


@define(
    "The {count} largest facilities that can open have {beds:,} beds, for {people:,} people.",
    "Open at least {needed}.",
    one="The largest facility that can open has {beds:,} beds, for {people:,} people.",
)
def too_few_shelters(count: int, beds: int, people: int, needed: int) -> Message: ...
