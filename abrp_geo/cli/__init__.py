"""The `abrp-geo` command. Start at `main`.

`parser` and `flags` define the arguments, `commands` runs them through the API, and `terminal`
prints results, warnings and progress.
"""

import atexit
import gc
import os
import sys
from collections.abc import Sequence

from abrp_geo import messages
from abrp_geo.cli.parser import build_parser
from abrp_geo.cli.terminal import reporting, say
from abrp_geo.errors import AbrpError, InputError


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, print any error, and return the exit status."""
    # A plan makes millions of small objects and few cycles; frequent collections only cost time.
    gc.set_threshold(200_000, 20, 20)
    # Nor is it worth looking for cycles among them as the process ends.
    atexit.register(gc.freeze)
    with reporting():
        arguments = vars(build_parser().parse_args(argv))
        from abrp_geo.cli.commands import COMMANDS

        try:
            return COMMANDS[arguments.pop("command")](**arguments)
        except AbrpError as error:
            say(f"error: {error}")
            return 2 if isinstance(error, InputError) else 1
        except KeyboardInterrupt:
            say("Interrupted.")
        except BrokenPipeError:
            # Whatever read our output has stopped, as `head` does.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            if error.filename:
                say(f"error: {messages.command_failed_on_file(error.filename, error.strerror)}")
            else:
                say(f"error: {messages.command_failed_on_unknown_file(error.strerror)}")
        except Exception as error:
            if os.environ.get("ABRP_GEO_DEBUG"):
                raise
            say(f"error: {messages.command_crashed(repr(error))}")
    return 1
