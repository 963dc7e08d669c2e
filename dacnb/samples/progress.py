"""A progress line with the time left, for a terminal, a log, a notebook or a side file."""

import contextlib
import errno
import os
import shutil
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tqdm import tqdm

SIDE_FILE = "DACNB_PROGRESS_FILE"
"""The environment variable through which `dacnb figures` follows a notebook."""
_QUIET_SECONDS = 1.0
_LOG_SECONDS = 30.0
Note = Callable[[], str]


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
    tell(text, stream=sys.stdout if _in_notebook() else None)


class Line:
    """One line of text that is rewritten in place, and gone at the end."""

    def __init__(self) -> None:
        self._text, self._logged = "", -_LOG_SECONDS
        self._display: Any = None
        self._side_file = os.environ.get(SIDE_FILE)

    def show(self, text: str) -> None:
        if text == self._text:
            return
        if self._side_file:
            with contextlib.suppress(OSError):
                Path(self._side_file).write_text(text, encoding="utf-8")
        elif _in_notebook():
            self._show_in_notebook({"text/plain": text} if text else {})
        elif sys.stderr and sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            tell(f"\r{text[:width]:<{width}}\r", end="")
        elif text and time.monotonic() - self._logged >= _LOG_SECONDS:
            tell(text)
            self._logged = time.monotonic()
        self._text = text

    def _show_in_notebook(self, data: dict[str, str]) -> None:
        from IPython.display import display

        if self._display is None:
            self._display = display(data, raw=True, display_id=True)
        else:
            self._display.update(data, raw=True)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Progress:
    """Counts samples, and weighs each by its effort to tell the time left."""

    def __init__(self) -> None:
        self._done, self._spent = 0, 0.0
        self._start = self._shown = time.monotonic()
        self._first: tuple[float, float] | None = None
        self._line = Line()
        self.compiling = False

    def expect(self, label: str, samples: int, effort: float, note: Note | None = None) -> None:
        """So much is still to come. A `note` stands in place of the count of samples."""
        self._label, self._samples, self._effort = label, self._done + samples, self._spent + effort
        self._note = note or (lambda: f"{self._done}/{self._samples} samples")

    def advance(self, effort: float) -> None:
        self._done, self.compiling = self._done + 1, False
        self._spent += effort
        # The rate counts from the first sample on, which waits for the compiler.
        self._first = self._first or (time.monotonic(), self._spent)

    def refresh(self) -> None:
        now = time.monotonic()
        if now - self._start < _QUIET_SECONDS or now - self._shown < 0.5:
            return
        self._shown = now
        since, before = self._first or (now, self._spent)
        left = "{remaining} left" if self._spent > before else "starting"
        left = "compiling" if self.compiling else left
        text = tqdm.format_meter(
            min(self._spent, self._effort),
            self._effort,
            now - self._start,
            rate=(self._spent - before) / max(now - since, 1e-3),
            ascii=True,
            bar_format=f"{self._label} {{percentage:3.0f}}%|{{bar:20}}| {self._note()}, {left}",
        )
        self._line.show(text)

    def close(self) -> None:
        self._line.show("")
