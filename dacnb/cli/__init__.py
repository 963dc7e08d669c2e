"""The command line, and how it ends. It imports little before it can hear Ctrl-C."""

import contextlib
import importlib
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from dacnb.errors import InputError, Refusal


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status is 2 for bad input, 1 for another failure and 130 after Ctrl-C."""
    try:
        from dacnb.cli.flags import parser

        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _report(f"warning: {message}")
            flags = parser().parse_args(arguments)
            flags.action(flags)
    except (Refusal, OSError, MemoryError) as error:
        _report(f"error: {str(error) or 'out of memory; use fewer workers or a smaller L'}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        _report(_INTERRUPTED)
        return 130
    return 0


_INTERRUPTED = "interrupted; with a store, the same command resumes from the finished samples"


def _report(message: str) -> None:
    with contextlib.suppress(OSError):  # the terminal may be gone
        print("dacnb:", *message.splitlines(), file=sys.stderr, flush=True)


def _leave(*_: object) -> NoReturn:
    _report(_INTERRUPTED)
    os._exit(130)


def run() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a user's text on a narrow console
    os.environ.pop("MPLBACKEND", None)  # a command shows no figure
    # A compiled module turns an interrupt of its import into an ImportError, so none is raised.
    usual = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, usual if usual == signal.SIG_IGN else _leave)
    importlib.import_module("dacnb.cli.flags")
    signal.signal(signal.SIGINT, usual)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = main()
    if status == 130:
        os._exit(status)  # a worker may be inside the compiler, which cannot be stopped
    sys.exit(status)
