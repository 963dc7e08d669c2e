"""The command line, and how it ends."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from dacnb.cli.flags import parser
from dacnb.errors import InputError, Refusal


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status is 2 for bad input, 1 for another failure and 130 after Ctrl-C."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _report(f"warning: {message}")
            flags = parser().parse_args(arguments)
            flags.action(flags)
    except (Refusal, OSError, MemoryError) as error:
        _report(f"error: {str(error) or 'out of memory; use fewer workers or a smaller L'}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        _report("interrupted; with a store, the same command resumes from the finished samples")
        return 130
    return 0


def _report(message: str) -> None:
    print("dacnb:", *message.splitlines(), file=sys.stderr, flush=True)


def run() -> NoReturn:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a user's text on a narrow console
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = main()
    if status == 130:
        os._exit(status)  # a worker may be inside the compiler, which cannot be stopped
    sys.exit(status)
