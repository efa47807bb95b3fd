"""The desk's folder: the log, and a pack for each revision."""

import os
import re
import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout

from abrp_geo import messages
from abrp_geo.desk.store.events import FORMAT, PACK_NAME, Accepted, Begun, Event, State
from abrp_geo.errors import AbrpError, InputError
from abrp_geo.storage import rename, write_atomically

LOG = "desk-log.jsonl"
_LOCK, _UNCONFIRMED = ".desk.lock", ".desk-unconfirmed"


class Journal:
    """The log of one folder, which it locks, and the state that the log adds up to."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._log = folder, folder / LOG
        folder.mkdir(parents=True, exist_ok=True)
        self._lock = FileLock(folder / _LOCK, timeout=0, thread_local=False)
        try:
            self._lock.acquire()
        except Timeout:
            raise InputError(messages.desk_already_open(folder)) from None
        # How much of the log is whole lines.
        self._length = 0
        self.state = State()
        # The names of the packs that the log has.
        self._packs: set[str] = set()
        # Whether the hidden folder may hold a pack. It spares each request a look at the disk.
        self._has_drafts = True
        try:
            self._read()
            self.confirm_packs()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Unlock the folder."""
        self._lock.release()

    def add(self, *events: Event) -> None:
        """Write events to the disk, and then apply them to the state."""
        state = self.state
        for event in events:
            state = state.after(event)
        lines = b"".join(msgspec.json.encode(event) + b"\n" for event in events)
        try:
            with self._log.open("ab", buffering=0) as file:
                # What a kill or a full disk has left of a line was never confirmed.
                file.truncate(self._length)
                if file.write(lines) != len(lines):
                    raise OSError(0, "only a part was written")
                os.fsync(file.fileno())
        except OSError as error:
            with suppress(OSError):
                os.truncate(self._log, self._length)
            raise AbrpError(messages.log_not_written(self._log, error.strerror)) from error
        if not self._length:
            _sync(self.folder)
        self._length += len(lines)
        self.state = state
        self._packs.update(event.pack for event in events if isinstance(event, Accepted))

    def next_pack(self, revision: int) -> str:
        """Return the name for the next pack's folder."""
        present = (path.name for path in self.folder.iterdir() if re.match(PACK_NAME, path.name))
        names = self._packs.union(present)
        last = max((int(name.partition("-")[0]) for name in names), default=0)
        return f"{last + 1:03d}-revision-{revision}"

    def add_with_pack(self, pack: str, save: Callable[[Path], None], *events: Event) -> None:
        """Save a pack and log its events. The pack stays hidden until `confirm_packs`."""
        draft = self.folder / _UNCONFIRMED / pack
        self._has_drafts = True
        shutil.rmtree(draft, ignore_errors=True)
        save(draft)
        for folder in (*(path for path in draft.iterdir() if path.is_dir()), draft, draft.parent):
            _sync(folder)
        _sync(self.folder)
        self.add(*events)

    def confirm_packs(self) -> None:
        """Move the logged packs out of the hidden folder, and delete any other.

        If this fails, nothing is lost, and it can be called again.
        """
        if not self._has_drafts:
            return
        drafts = self.folder / _UNCONFIRMED
        for name in self._packs:
            if (drafts / name).is_dir():
                _move(drafts / name, self.folder / name)
        _sync(self.folder)
        shutil.rmtree(drafts, ignore_errors=True)
        self._has_drafts = False

    def _read(self) -> None:
        """Replay the log into the state."""
        content = self._log.read_bytes() if self._log.exists() else b""
        self._length = content.rfind(b"\n") + 1
        for number, line in enumerate(content[: self._length].split(b"\n"), 1):
            if not line.strip():
                continue
            try:
                event: Event = msgspec.json.decode(line, type=Event)
                if isinstance(event, Begun) and event.format > FORMAT:
                    raise InputError(messages.log_too_new(self._log))
                if not self.state.can_take(event):
                    raise InputError(messages.log_out_of_order(self._log, number))
                self.state = self.state.after(event)
            except (msgspec.MsgspecError, UnicodeDecodeError, RecursionError) as error:
                raise InputError(messages.log_damaged(self._log, number, error)) from error
            if isinstance(event, Accepted):
                self._packs.add(event.pack)


def _move(source: Path, target: Path) -> None:
    """Move a folder, or else copy it: Windows moves none while a file in it is open."""
    if not target.exists():
        with suppress(PermissionError):
            rename(source, target)
            return
    for path in source.rglob("*"):
        if path.is_file() and not (copy := target / path.relative_to(source)).exists():
            write_atomically(copy, path.read_bytes())
            _sync(copy.parent)


def _sync(folder: Path) -> None:
    """Flush a folder, so that new names outlast a power cut. Windows cannot, and need not."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)
