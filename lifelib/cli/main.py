"""The `lifelib` command: it runs one subcommand, and turns bad input into one line."""

import io
import os
import sys
import warnings
from collections.abc import Sequence

from lifelib.cli import commands
from lifelib.cli.options import command_line
from lifelib.display.terminal import one_line
from lifelib.messages import InputErrors

BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


def _tell(kind: str, message: object) -> None:
    print(f"lifelib: {kind}: {one_line(message)}", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and give its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal has α
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _tell("warning", message)
            options = command_line().parse_args(arguments)
            status = getattr(commands, options.command)(options)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit
        return PIPE_CLOSED
    except InputErrors as errors:
        for line in errors.lines:
            _tell("error", line)
    except (ValueError, OSError) as error:
        _tell("error", error)
    except MemoryError:
        _tell("error", "out of memory: use fewer observations or replications")
    except KeyboardInterrupt:
        return INTERRUPTED
    return BAD_INPUT
