"""A damaged log is refused in words and left alone, or else the desk opens and answers."""

import json
import shutil

import pytest
from hypothesis import strategies as st

import abrp_geo
from abrp_geo.desk.store.journal import LOG
from tests.desk.in_process import InProcess
from tests.fuzz.damage import damaged_bytes, damaged_json, fuzz
from tests.release.test_events import DESK

WHOLE = (DESK / LOG).read_bytes()
LINES = [json.loads(line) for line in WHOLE.splitlines()]


def as_log(lines):
    return b"".join(json.dumps(line).encode() + b"\n" for line in lines)


@st.composite
def lines_out_of_place(draw):
    """Draw a log in which a stretch of lines is lost, or one line is copied to another place."""
    chance = draw(st.randoms(use_true_random=True))
    first, last = sorted(chance.sample(range(len(LINES)), 2))
    if draw(st.booleans()):
        return LINES[:first] + LINES[last:]
    return [*LINES[:first], chance.choice(LINES), *LINES[first:]]


@pytest.mark.slow
def test_a_log_that_opens_can_be_used(tmp_path):
    folder, opened = shutil.copytree(DESK, tmp_path / "desk"), []

    def use(content):
        (folder / LOG).write_bytes(content)
        try:
            desk = InProcess(folder)
        except abrp_geo.InputError as error:
            assert str(folder) in str(error)  # noqa: PT017
            assert (folder / LOG).read_bytes() == content
            return
        try:
            status, state = desk.ask("state")
            assert status == 200, state
            opened.append(state["stage"])
            for address in ("people?q=made", "stops?of=bus-1", "situation"):
                assert desk.raw("GET", desk.path + address)[0] in (200, 400)
        finally:
            assert not desk.end()

    as_lines = st.one_of(damaged_json(LINES), lines_out_of_place()).map(as_log)
    fuzz(st.one_of(as_lines, damaged_bytes(WHOLE)), use, examples=200)
    assert "running" in opened
