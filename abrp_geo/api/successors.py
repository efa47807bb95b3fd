"""The revisions that have been made from a saved plan, and the folder for the next one.

Each revision carries a mark of the plan that it follows. Successors are looked for in the folders
beside a pack, and in those that a note in the pack names.
"""

import hashlib
import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

import msgspec
from filelock import FileLock

from abrp_geo import messages
from abrp_geo.errors import InputError, warn
from abrp_geo.model.plan import PlanData
from abrp_geo.read.subjects.plan_file import plan_path, read_plan
from abrp_geo.write.folder import LOCK

_NOTE = ".abrp-geo.successors"


def as_successor(new: PlanData, old: PlanData) -> PlanData:
    """Return a revision with the mark of the plan that it follows."""
    assert new.revision
    return replace(new, revision=replace(new.revision, follows=_mark_of(old)))


def warn_of_successors(old: PlanData, source: str | os.PathLike[str]) -> None:
    """Warn of each revision that has been made from the plan that is saved at `source`."""
    _warn_of_revisions(_mark_of(old), plan_path(source).resolve().parent)


def successors_of(plan: PlanData, folder: Path) -> list[Path]:
    """Return the folders of the revisions that have been made from the plan in `folder`."""
    return [own for own, _ in _revisions(_mark_of(plan), folder)]


@contextmanager
def folder_for_successor(new: PlanData, old_folder: Path, out: str | None) -> Iterator[Path]:
    """Yield the folder in which to save a revision: `out`, or else a new one beside the old.

    Runs from one pack take turns here, so that the second is warned of the first.
    """
    assert new.revision
    # Nothing is put beside a lone plan.json, and a pack may be read-only.
    is_pack = (old_folder / LOCK).exists()
    with ExitStack() as stack:
        if is_pack:
            with suppress(OSError):
                stack.enter_context(FileLock(old_folder / LOCK))
        _warn_of_revisions(new.revision.follows, old_folder)
        folder = Path(out) if out else _claim_beside(old_folder)
        try:
            yield folder
        except BaseException:
            if not out:
                with suppress(OSError):
                    (folder / LOCK).unlink(missing_ok=True)
                    folder.rmdir()
            raise
        if is_pack and folder.resolve().parent != old_folder.parent:
            with suppress(OSError), (old_folder / _NOTE).open("ab") as note:
                note.write(os.fsencode(folder.resolve()) + b"\n")


def _mark_of(plan: PlanData) -> str:
    """Return a digest of a plan's times. It leaves ids out, since an anonymous copy keeps it."""
    start, revision = plan.settings.start, plan.revision
    facts = (
        start and f"{start:%Y-%m-%d %H:%M}",
        revision and (revision.number, revision.at_s, revision.follows),
        (len(plan.requests), len(plan.events)),
        [(trip.arrive_s, [(s.arrive_s, s.people) for s in trip.stops]) for trip in plan.trips],
    )
    return hashlib.sha256(msgspec.json.encode(facts)).hexdigest()[:16]


def _warn_of_revisions(mark: str, old_folder: Path) -> None:
    for folder, other in _revisions(mark, old_folder):
        assert other.revision
        time = messages.moment(other.settings.clock, other.revision.at_s)
        warn(messages.plan_has_successor(other.revision.number, time, folder))


def _revisions(mark: str, old_folder: Path) -> Iterator[tuple[Path, PlanData]]:
    folders: set[Path] = set()
    with suppress(OSError):
        folders.update(old_folder.parent.iterdir())
    with suppress(OSError):
        folders.update(Path(os.fsdecode(n)) for n in (old_folder / _NOTE).read_bytes().splitlines())
    for folder in sorted(folders):
        with suppress(OSError, InputError):
            path = folder / "plan.json"
            # Searching the bytes is far quicker than reading every plan.
            if path.is_file() and mark.encode() in path.read_bytes():
                other = read_plan(path, PlanData)
                if other.revision and other.revision.follows == mark:
                    yield folder, other


def _claim_beside(old_folder: Path) -> Path:
    """Make the next free folder. Making it is what claims it, so no two runs get the same."""
    stem, numbers = old_folder.name.partition("-replan-")[0], count(1)
    while True:
        folder = old_folder.with_name(f"{stem}-replan-{next(numbers)}")
        try:
            folder.mkdir()
        except FileExistsError:
            continue
        except OSError as error:
            raise InputError(messages.out_folder_not_writable(folder)) from error
        return folder
