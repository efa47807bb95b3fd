"""The table of fields and its vocabulary, as a whole."""

import random
from dataclasses import fields as attributes
from importlib.resources import files

import pandas as pd
import pytest

from abrp_geo import InputError, messages
from abrp_geo.errors import collect_warnings
from abrp_geo.read.columns.fields import BY_CONTENTS, REQUESTS, Field
from abrp_geo.read.columns.parsers.counts import Count
from abrp_geo.read.columns.records import read_records
from abrp_geo.read.files import read_table
from abrp_geo.read.formats.typed import TypedRows
from abrp_geo.read.table import Faults, ReadOptions
from abrp_geo.read.vocabulary.loading import Vocabulary, _file, vocabulary
from abrp_geo.read.vocabulary.terms import Terms
from tests.support import seeds

TIMES = ["2026-03-14 09:40", "2026-03-14 08:05", "2026-03-14 09:00"]
# For each role, one column that gives it. The columns without a role give none.
REGISTER = {
    "id": ("Ref", ["A7", "A9", "B2"]),
    "lat": ("Pickup latitude", [43.731, 43.732, 43.733]),
    "lon": ("Pickup longitude", [7.421, 7.422, 7.423]),
    "people": ("No. of residents", [4, 12, 7]),
    "wheelchairs": ("Residents in wheelchairs", [1, 0, 3]),
    "stretchers": ("Bedbound?", ["no", "yes", "no"]),
    "priority": ("RAG", ["Red", "Amber", "Green"]),
    "time": ("Time logged", TIMES),
    "deadline": ("Deadline time", TIMES[::-1]),
    "phone": ("Contact number", ["555 0101", "555 0102", "555 0103"]),
    "name": ("Client name", ["Ann", "Bo", "Cy"]),
}
NOISE = {"Age": [70, 81, 33], "Ward code": [3, 9, 5], "Last updated": TIMES, "Floor": [2, 7, 4]}


def roles_of(cells, fields=REQUESTS):
    with collect_warnings(quietly=True) as warnings:
        table = read_table(pd.DataFrame(cells), "requests", fields, ReadOptions(), most_rows=9)
    return {role: table.headers[number] for role, number in table.roles.items()}, warnings


@pytest.mark.parametrize("seed", seeds(40, quick=8))
def test_neither_the_order_of_the_columns_nor_that_of_the_fields_matters(seed):
    chance = random.Random(seed)
    chosen = dict(chance.sample(sorted(REGISTER.items()), chance.randint(3, len(REGISTER))))
    columns = [*chosen.values(), *chance.sample(sorted(NOISE.items()), 2)]
    fields = list(REQUESTS.items())
    chance.shuffle(columns)
    chance.shuffle(fields)
    expected = {role: header for role, (header, _) in chosen.items()}
    assert roles_of(dict(columns), dict(fields)) == (expected, [])


def test_a_new_role_is_one_entry():
    bays = Field("bays", Count, messages.assumed_none(), is_recorded=True)
    fields = {**REQUESTS, "bays": bays}

    def read(cells, **options):
        chosen = ReadOptions(**options)
        table = read_table(pd.DataFrame(cells), "requests", fields, chosen, most_rows=9)
        faults = Faults(table)
        records = read_records(table, fields, chosen, faults)
        faults.settle()
        return records

    assert read({"Bays": [2, None]}) == [{"bays": 2}, {}]
    given = {"columns": (("bays", "doors"),), "values": {"bays": {"wide": "3"}}}
    assert read({"doors": ["Wide"]}, **given) == [{"bays": 3}]
    with pytest.raises(InputError, match=r"bays is not a whole number in row 1 \('x'\)"):
        read({"bays": ["x"]})


def test_typed_rows_are_not_guessed_at(heard):
    rows = TypedRows([{"id": "a", "name": "wheelchair", "notes": "red", "status": "open"}] * 2)
    table = read_table(rows, "requests", REQUESTS, ReadOptions(), most_rows=9)
    assert (table.roles, table.guessed, heard()) == ({"id": 0, "name": 1, "notes": 2}, set(), "")
    assert table.statuses == {1: "in", 2: "in"}


def test_every_table_of_the_vocabulary_belongs_to_a_field_and_loads():
    keys = {attribute.name for attribute in attributes(Vocabulary)} | {"everyday"}
    for path in files("abrp_geo.read.vocabulary").iterdir():
        subject, _, ending = path.name.partition(".")
        if ending == "toml":
            roles = BY_CONTENTS.get(subject) or {r for own in BY_CONTENTS.values() for r in own}
            for role, table in _file(subject).items():
                if isinstance(table, dict):
                    assert role in roles
                    assert table.keys() <= keys
                    assert vocabulary(subject, role).names.terms or "likely_names" in table


@pytest.mark.parametrize(
    ("term", "text", "is_found"),
    [
        ("pick_up_by", "Latest PickUp-By (UTC)", True),
        ("bed", "bedroom", False),
        ("bed*", "bedroom", True),
        ("patient", "numpatients", True),
        ("人数", "避難人数", True),
        ("percent", "Full %", True),
        ("capacité", "CAPACITE_2024", True),
    ],
)
def test_terms(term, text, is_found):
    assert Terms([term], as_parts=True, as_stems=True).is_in(text) == is_found
