"""The `lifelib` command: it runs one subcommand, and turns bad input into one line."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from lifelib.messages import InputErrors, one_line

# Exit statuses. The last two are a shell's for SIGINT and SIGPIPE.
BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 2, 130, 141


def _tell(kind: str, message: object) -> None:
    print(f"lifelib: {kind}: {one_line(message)}", file=sys.stderr)


def _run(arguments: Sequence[str] | None) -> int:
    from lifelib.cli.commands import COMMANDS  # slow, so not before Ctrl-C is taken care of
    from lifelib.cli.options import command_line

    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal has α
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _tell("warning", message)
            options = command_line().parse_args(arguments)
            status = COMMANDS[options.command](options)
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
    return BAD_INPUT


def _interrupt(*_: object) -> None:
    """Unwind, and say no more: a library may turn an interrupt into an error or a warning."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
    sys.unraisablehook = lambda _: os._exit(INTERRUPTED)  # it came in a finaliser, and was lost
    raise KeyboardInterrupt


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and give its exit status. Without arguments, it owns the process."""
    owns_process = arguments is None and signal.getsignal(signal.SIGINT) != signal.SIG_IGN
    try:
        return _run_as_owner() if owns_process else _run(arguments)
    except KeyboardInterrupt:
        return INTERRUPTED


def _run_as_owner() -> int:
    """Run with our own handler of Ctrl-C. It removes itself, which shows that it was called."""
    signal.signal(signal.SIGINT, _interrupt)
    try:
        status = _run(None)
    except Exception:
        if signal.getsignal(signal.SIGINT) is _interrupt:
            raise
        return INTERRUPTED
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL)
    return status if handler is _interrupt else INTERRUPTED
