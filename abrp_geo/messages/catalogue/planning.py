"""What a plan has to do without, and why people are unserved."""

from abrp_geo.messages.message import Message, define


@define(
    "The rule of gr is for the mean arrival, and --objective last does not change it.",
    "Use --method regroup, or ordered.",
    desk_text="The rule of gr is for the mean arrival, and the aim of the last arrival does not "
    "change it.",
    desk_remedy="Use “Neighbours together”, or ordered.",
)
def gr_is_for_the_mean() -> Message: ...


@define("address not found: {reason}")
def address_not_found(reason: Message) -> Message: ...
