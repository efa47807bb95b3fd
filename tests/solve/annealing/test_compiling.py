"""Processes that start together compile an entry point once. A small one stands in for `anneal`."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack

import pytest

pytestmark = pytest.mark.skipif(os.name == "nt", reason="sends signals")

# It says what it is doing, and each compilation lasts until it reads a line or its input closes.
SCRIPT = """
import signal, sys
import filelock
from numba.core import event
from abrp_geo.solve.annealing import compiling

class Pause(event.Listener):
    def on_start(self, _):
        print("compiling", flush=True)
        sys.stdin.readline()
    def on_end(self, _):
        pass

class Lock(filelock.FileLock):
    def __enter__(self):
        print("locking", flush=True)
        return super().__enter__()

signal.signal(signal.SIGINT, signal.default_int_handler)
event.register("numba:compile", Pause())
compiling.FileLock = Lock
exec(sys.argv[1])

@compiling.entry_point
def double(number):
    return 2 * number

print(double(21))
"""


@pytest.fixture
def start(tmp_path):
    """Start the script on an empty cache, and wait until it has said each of `words`."""
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}

    def start(*words, setup=""):
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        process = subprocess.Popen([sys.executable, script, setup], env=env, text=True, **pipes)
        started.enter_context(process)
        started.callback(process.kill)
        for word in words:
            assert process.stdout.readline().strip() == word
        return process

    with ExitStack() as started:
        yield start


def rest_of(process):
    """Let the process finish, and return what else it says."""
    process.stdin.close()
    return process.stdout.read().split()


@pytest.mark.slow
def test_the_others_wait_for_the_first_and_load_what_it_compiled(start):
    first = start("locking", "compiling")
    others = [start("locking") for _ in range(2)]
    assert [rest_of(process) for process in (first, *others)] == [["42"]] * 3
    # Once it is cached, nobody takes the lock.
    assert rest_of(start()) == ["42"]


@pytest.mark.slow
def test_when_the_compiler_is_killed_the_next_takes_over(start):
    first = start("locking", "compiling")
    second = start("locking", setup="compiling._MOST_WAIT_S = -1")
    first.kill()
    assert rest_of(second) == ["compiling", "42"]


@pytest.mark.slow
def test_ctrl_c_ends_the_wait(start):
    start("locking", "compiling")
    second = start("locking")
    second.send_signal(signal.SIGINT)
    assert (rest_of(second), second.wait()) == ([], -signal.SIGINT)


@pytest.mark.slow
def test_a_compiler_that_hangs_is_not_waited_for_for_ever(start):
    start("locking", "compiling")
    assert rest_of(start("locking", setup="compiling._MOST_WAIT_S = 0.1")) == ["compiling", "42"]


@pytest.mark.slow
def test_a_lock_that_cannot_be_opened_is_done_without(start, tmp_path):
    start("locking", "compiling").kill()
    (lock,) = (tmp_path / "cache").glob("*/*.lock")
    lock.unlink()
    lock.mkdir()
    assert rest_of(start("locking")) == ["compiling", "42"]


@pytest.mark.slow
def test_with_no_folder_to_write_to_it_compiles_without_a_lock(start, tmp_path):
    # Permissions do not stop root, so a file stands where each of Numba's folders would be.
    for name in ("cache", "__pycache__", "home"):
        (tmp_path / name).touch()
    home = f"import os; os.environ['HOME'] = os.environ['XDG_CACHE_HOME'] = '{tmp_path}/home'"
    assert rest_of(start(setup=home)) == ["compiling", "42"]
