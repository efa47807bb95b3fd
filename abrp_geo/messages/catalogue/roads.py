"""Road files, downloads, and why a vehicle cannot come to a place."""

from abrp_geo.messages.message import Message, define


@define("{reason}; with latitude and longitude swapped it would lie on the roads")
def on_roads_if_swapped(reason: Message) -> Message: ...
