"""A made-up message for any definition in the catalogue."""

from datetime import datetime

from abrp_geo import messages
from abrp_geo.messages.parameters import Kind

VALUES = {
    Kind.INTEGER: 1234,
    Kind.NUMBER: 12.5,
    Kind.DURATION: 600,
    Kind.CLOCK_TIME: datetime(2026, 3, 14, 9, 30),
    Kind.DAY: datetime(2026, 3, 14, 9, 30),
    Kind.MESSAGE: messages.line_number(7),
    Kind.OPTION: "load_time",
}


def sample(definition, values=None):
    """`values` are by kind of parameter. Any other text is "x"."""
    values = VALUES | (values or {})
    return definition(
        **{
            name: [values.get(kind, "x")] * 2 if is_list else values.get(kind, "x")
            for name, (kind, is_list) in definition.parameters.items()
        }
    )
