"""The limits of the methods, and searches that end early."""

from abrp_geo.messages.message import Message, define


@define("The search was interrupted: this is the best plan that it had found.")
def search_interrupted() -> Message: ...
