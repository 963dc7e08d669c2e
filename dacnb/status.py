"""Tell a user what is going on, in a terminal, a log, a notebook or a side file."""

import contextlib
import errno
import os
import shutil
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from dacnb.errors import Caution, Interrupted

SIDE_FILE = "DACNB_PROGRESS_FILE"
"""The environment variable through which `dacnb figures` follows a notebook."""
QUIET_SECONDS = 1.0
"""Work that takes less than this shows no line."""
_LOG_SECONDS = 30.0


def tell(text: str, end: str = "\n", stream: Any = None) -> None:
    """Print to standard error. A terminal that is gone must not end a long run."""
    if (stream := stream or sys.stderr) is None:
        return
    try:
        print(text, end=end, file=stream, flush=True)
    except OSError as error:
        if stream is not sys.stderr and error.errno not in (errno.EIO, errno.EPIPE):
            raise
        with contextlib.suppress(OSError), Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())  # or Python would fail on it at exit


def say(text: str) -> None:
    """A remark, which a notebook would show in red if it went to standard error."""
    tell(text, stream=sys.stdout if in_notebook() else None)


def show_warnings_as_sentences() -> None:
    """In a notebook, show dacnb's warnings without the red box, the path and the line of source."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, Caution):
            say(f"Warning: {message}")
        else:
            usual(message, category, *where, **more)

    if in_notebook():
        warnings.showwarning = show


class Line:
    """One line of text that is rewritten in place, and gone at the end."""

    def __init__(self) -> None:
        self._text = ""
        self._logged = -_LOG_SECONDS
        self._display: Any = None
        self._side_file = os.environ.get(SIDE_FILE)

    def show(self, text: str) -> None:
        if text == self._text:
            return
        if self._side_file:
            with contextlib.suppress(OSError):
                Path(self._side_file).write_text(text, encoding="utf-8")
        elif in_notebook():
            self._show_in_notebook({"text/plain": text} if text else {})
        elif sys.stderr and sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            tell(f"\r{text[:width]:<{width}}\r", end="")
        elif text and time.monotonic() - self._logged >= _LOG_SECONDS:
            tell(text)
            self._logged = time.monotonic()
        self._text = text

    def tell(self, text: str) -> None:
        """Print a line that stays, over whatever a terminal shows of this one."""
        if sys.stderr and sys.stderr.isatty():
            text = text.ljust(shutil.get_terminal_size().columns - 1)
        tell(text)

    def _show_in_notebook(self, data: dict[str, str]) -> None:
        from IPython.display import display

        if self._display is None:
            self._display = display(data, raw=True, display_id=True)
        else:
            self._display.update(data, raw=True)


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


@contextlib.contextmanager
def working(task: str) -> Iterator[Callable[[str], None]]:
    """For work without samples. It yields a function that shows how far the work has come."""
    line = Line()
    started = time.monotonic()

    def show(state: str) -> None:
        if time.monotonic() - started >= QUIET_SECONDS:
            line.show(f"{task}: {state}")

    try:
        yield show
    except KeyboardInterrupt:
        raise Interrupted(f"stopped while {task}; nothing is lost") from None
    finally:
        line.show("")
