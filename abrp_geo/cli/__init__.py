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
from abrp_geo.errors import InputError, explained


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, print any error, and return the exit status."""
    # A plan makes millions of small objects and few cycles; frequent collections only cost time.
    gc.set_threshold(200_000, 20, 20)
    # Nor is it worth looking for cycles among them as the process ends.
    atexit.register(gc.freeze)
    with reporting():
        arguments = vars(build_parser().parse_args(argv))
        try:
            from abrp_geo.cli.commands import COMMANDS

            return COMMANDS[arguments.pop("command")](**arguments)
        except KeyboardInterrupt:
            say("Interrupted.")
        except BrokenPipeError:
            # Whatever read our output has stopped, as `head` does.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except Exception as error:
            message = explained(error)
            if message.is_a(messages.unforeseen_failure) and os.environ.get("ABRP_GEO_DEBUG"):
                raise
            say(f"error: {message}")
            return 2 if isinstance(error, InputError) else 1
    return 1
