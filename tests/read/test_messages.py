"""What users typed reaches a message only as a parameter that an anonymous pack can hide."""

import pandas as pd
import pytest

from abrp_geo import messages
from abrp_geo.errors import InputError, collect_warnings
from abrp_geo.messages.message import Renderer
from abrp_geo.messages.parameters import Kind
from abrp_geo.read.subjects.requests import read_requests
from abrp_geo.read.table import ReadOptions

PRIVATE = "Ann Lee 555 0101"


class WithoutUserText(Renderer):
    def show(self, kind, value):
        return "…" if kind is Kind.USER_TEXT else super().show(kind, value)


def messages_about(columns):
    """Every message that reading two requests with these columns gives."""
    frame, options = pd.DataFrame({"lat": [1.501, 1.502], "lon": 2.501, **columns}), ReadOptions()
    with collect_warnings(quietly=True) as found:
        try:
            rows = read_requests(frame, options).rows
        except InputError as error:
            return [*found, error.message]
    problems = [row.position_problem_message for row in rows if row.position_problem]
    return [*found, *problems, *options.notes.summary().guess_messages]


@pytest.mark.parametrize(
    ("columns", "definition"),
    [
        ({"status": ["open", PRIVATE]}, messages.status_not_known),
        ({"status": ["open", f"closed: {PRIVATE}"]}, messages.rows_not_in_force),
        ({"walk": ["100", PRIVATE]}, messages.cell_doubtful),
        ({"priority": ["red", PRIVATE]}, messages.cell_unusable),
        ({"together": [PRIVATE, PRIVATE]}, messages.unused_column_may_give_role),
        ({"lat": [1.501, PRIVATE]}, messages.row_position_unusable),
        ({PRIVATE: ["wheelchair", "walking"]}, messages.role_guessed),
        ({PRIVATE: [3, 7]}, messages.unused_column_may_give_role),
    ],
)
def test_cells_and_headers_are_marked_as_the_users_text(columns, definition):
    (message,) = messages_about(columns)
    assert message.is_a(definition)
    assert PRIVATE in message.text
    assert "Ann" not in WithoutUserText().render(message)


def test_each_fault_has_its_own_code_and_lists_its_rows():
    (error,) = messages_about({"id": ["a", "b"], "people": ["x", "y"], "mobility": [None, "z"]})
    people, mobility = error.params["problems"]
    assert people.is_a(messages.cell_unusable)
    assert people.params["rows"].text == "rows 1 (a: 'x'), 2 (b: 'y')"
    assert mobility.is_a(messages.cell_unusable)
    assert mobility.params["rows"].text == "row 2 (b: 'z')"
