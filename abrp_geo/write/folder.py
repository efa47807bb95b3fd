"""Replace one set of files in a folder by another, and touch nothing else there.

The new files are written in full beside the old ones and then renamed over them, which takes
about a millisecond and is undone if it fails. An index in the folder says which files are ours.
"""

import json
import os
import re
import shutil
import signal
import threading
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from abrp_geo import messages
from abrp_geo.errors import AbrpError, InputError
from abrp_geo.storage import remove, rename, write_atomically

_INDEX, LOCK, _STAGING = ".abrp-geo.json", ".abrp-geo.lock", ".abrp-geo.partial"
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def write_folder(
    folder: Path, kind: str, files: Mapping[str, bytes], adopt: Collection[str] = ()
) -> None:
    """Replace the folder's set of files of one `kind`, such as "plan", by these files.

    The names in `adopt` count as ours even if the index omits them.
    """
    check_folder(folder, kind, [name for name in files if name not in adopt], files)
    staging = folder / _STAGING
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with FileLock(folder / LOCK):
            shutil.rmtree(staging, ignore_errors=True)
            try:
                for name, content in files.items():
                    write_atomically(staging / "new" / name, content)
                _swap(folder, kind, list(files))
            finally:
                shutil.rmtree(staging, ignore_errors=True)
    except OSError as error:
        failed = Path(error.filename or folder)
        if isinstance(error, PermissionError) and failed.is_file():
            raise AbrpError(messages.out_file_not_replaced(failed, error.strerror)) from error
        raise AbrpError(messages.out_folder_not_written(folder, error.strerror)) from error


def check_folder(
    folder: Path, kind: str, names: Iterable[str], contents: Mapping[str, bytes] | None = None
) -> None:
    """Refuse a folder that cannot be written, or in which someone else's file would be replaced.

    A file may be replaced if it already holds what `contents` has for it.
    """
    existing = next(
        path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path)
    )
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(messages.out_folder_not_writable(folder))
    present = [name for name in names if os.path.lexists(folder / name)]
    # SQLite would apply the old file's log to the new one, and so damage it.
    if in_use := [name for name in present if (folder / f"{name}-wal").exists()]:
        raise InputError(messages.out_file_in_use(folder / in_use[0]))
    ours = _read_index(folder).get(kind, [])
    foreign = [
        name
        for name in present
        if name not in ours
        and not (
            contents
            and (folder / name).is_file()
            and (folder / name).read_bytes() == contents[name]
        )
    ]
    if foreign:
        raise InputError(messages.out_folder_holds_other_files(folder, foreign))


def file_stems(names: Iterable[str]) -> dict[str, str]:
    """Map each name to a file name that is distinct and harmless on any system."""
    stems: dict[str, str] = {}
    for name in names:
        base = (
            re.sub(r"[^\w-]+", "_", unicodedata.normalize("NFC", name)).strip("_-")[:50]
            or "vehicle"
        )
        stem, copy, taken = base, 1, {other.casefold() for other in stems.values()}
        while stem.casefold() in taken or _RESERVED_ON_WINDOWS.fullmatch(stem):
            copy += 1
            stem = f"{base}-{copy}"
        stems[name] = stem
    return stems


def _read_index(folder: Path) -> dict[str, list[str]]:
    """Return the names of the files that we wrote in a folder, by kind.

    A folder may have come from elsewhere, so names that lead out of it are ignored.
    """
    try:
        index = json.loads((folder / _INDEX).read_bytes())
        return {
            kind: [name for name in names if folder.resolve() in (folder / name).resolve().parents]
            for kind, names in index.items()
        }
    except (OSError, ValueError, TypeError, AttributeError):
        return {}


def _swap(folder: Path, kind: str, names: list[str]) -> None:
    """Move the staged files into place and remove the stale ones. Undo it all if one fails."""
    index, staging = _read_index(folder), folder / _STAGING
    stale = [name for name in index.get(kind, []) if name not in names]
    for name in [*names, *stale]:
        if (folder / name).is_file():
            _keep_copy(folder / name, staging / "old" / name)
    # Both sets are listed for the moment, so that the next run can tidy up after a kill.
    write_atomically(folder / _INDEX, json.dumps(index | {kind: [*names, *stale]}).encode())
    with _uninterrupted():
        changed = []
        try:
            for name in names:
                (folder / name).parent.mkdir(exist_ok=True)
                rename(staging / "new" / name, folder / name)
                changed.append(name)
            for name in stale:
                remove(folder / name)
                changed.append(name)
        except OSError:
            for name in changed:
                if (staging / "old" / name).exists():
                    rename(staging / "old" / name, folder / name)
                else:
                    remove(folder / name)
            raise
    with suppress(OSError):
        write_atomically(folder / _INDEX, json.dumps(index | {kind: names}).encode())
    for parent in {(folder / name).parent for name in stale} - {folder}:
        with suppress(OSError):
            parent.rmdir()


def _keep_copy(source: Path, copy: Path) -> None:
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        os.link(source, copy)
    except OSError:
        # The last run's link stays if another program has held the file open since.
        with suppress(shutil.SameFileError):
            shutil.copyfile(source, copy)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and a polite kill until the block is done."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    previous = {
        number: signal.signal(number, lambda received, _: caught.append(received))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler or signal.SIG_DFL)
        if caught:
            signal.raise_signal(caught[0])
