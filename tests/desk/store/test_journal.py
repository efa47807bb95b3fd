"""Whatever moment the desk dies at, its folder gives the last state that it confirmed."""

import os
from contextlib import closing
from datetime import UTC, datetime

import pytest

import abrp_geo
from abrp_geo.desk.store import events
from abrp_geo.desk.store.forms import Change
from abrp_geo.desk.store.journal import LOG, Journal

AT = datetime(2026, 3, 14, 9, tzinfo=UTC)
BEGUN = events.Begun(AT, "new")


class KilledError(BaseException):
    pass


def write_pack(folder):
    folder.mkdir(parents=True)
    (folder / "plan.json").write_text("{}")


def accept(journal, revision):
    pack = journal.next_pack(revision)
    entered = [events.Entered(AT, Change(), 0)] if revision else []
    journal.add_with_pack(pack, write_pack, *entered, events.Accepted(AT, pack, revision, ""))
    journal.confirm_packs()


def reopened(folder):
    with closing(Journal(folder)) as journal:
        return journal.state


def test_a_log_that_is_cut_at_any_byte_opens_and_takes_more(tmp_path):
    story = [
        BEGUN,
        events.SetUp(AT, {"buses": 3}),
        events.SetUp(AT, {"calls": [{"id": "渋谷\n\u2028"}]}),
    ]
    states = [events.State()]
    with closing(Journal(tmp_path)) as journal:
        for event in story:
            journal.add(event)
            states.append(journal.state)
    whole = (tmp_path / LOG).read_bytes()
    for length in range(len(whole) + 1):
        (tmp_path / LOG).write_bytes(whole[:length])
        expected = states[whole[:length].count(b"\n")]
        with closing(Journal(tmp_path)) as journal:
            assert journal.state == expected
            journal.add(events.Discarded(AT))
        assert reopened(tmp_path).version == expected.version + 1


@pytest.mark.parametrize(("dies_in", "packs"), [("add", 1), ("confirm_packs", 2)])
def test_a_pack_is_in_the_folder_exactly_if_the_log_names_it(tmp_path, monkeypatch, dies_in, packs):
    def die(*_):
        raise KilledError

    with closing(Journal(tmp_path)) as journal:
        journal.add(BEGUN)
        accept(journal, 0)
        monkeypatch.setattr(journal, dies_in, die)
        with pytest.raises(KilledError):
            accept(journal, 1)
    names = ("001-revision-0", "002-revision-1")[:packs]
    assert reopened(tmp_path).packs == names
    assert tuple(sorted(path.parent.name for path in tmp_path.rglob("plan.json"))) == names


def test_a_full_disk_changes_nothing(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    with closing(Journal(tmp_path)) as journal:
        journal.add(BEGUN)
        before = journal.state
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", full)
            with pytest.raises(abrp_geo.AbrpError, match=r"No space.*nothing has changed"):
                journal.add(events.SetUp(AT, {"buses": 3}))
        assert journal.state == before
    assert reopened(tmp_path) == before


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (b"{]", "line 1 is damaged"),
        (b'{"event":"accepted","at":"2026-03-14T09:00:00Z","pack":"../x"}', "line 1 is damaged"),
        (b'{"event":"withdrawn","at":"2026-03-14T09:00:00Z"}', "line 1 cannot follow"),
        (b'{"event":"begun","at":"2026-03-14T09:00:00Z","origin":"new","format":2}', "Upgrade"),
    ],
)
def test_a_log_that_cannot_be_read_is_refused_and_left_alone(tmp_path, line, words):
    (tmp_path / LOG).write_bytes(line + b"\n")
    with pytest.raises(abrp_geo.InputError, match=words):
        Journal(tmp_path)
    assert (tmp_path / LOG).read_bytes() == line + b"\n"


def test_one_folder_has_one_desk(tmp_path):
    with closing(Journal(tmp_path)), pytest.raises(abrp_geo.InputError, match="Another desk"):
        Journal(tmp_path)
