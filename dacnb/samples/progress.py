"""A progress line with the time left, for a terminal, a log, a notebook or a side file."""

import contextlib
import errno
import os
import shutil
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tqdm import tqdm

from dacnb.errors import Caution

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


class Progress:
    """Counts samples, and weighs each by its effort to tell the time left."""

    def __init__(self) -> None:
        self.compiling = False
        self._line = Line()
        self._label = ""
        self._note: Note | None = None
        self._samples_done = self._samples_in_all = 0
        self._effort_done = self._effort_in_all = 0.0
        self._started = self._last_shown = time.monotonic()
        # The rate counts from the first sample on, since that one waits for the compiler.
        self._first_done_at: float | None = None
        self._first_effort = 0.0

    def expect(self, label: str, samples: int, effort: float, note: Note | None = None) -> None:
        """So much is still to come. A `note` stands in place of the count of samples."""
        self._label = label
        self._note = note
        self._samples_in_all = self._samples_done + samples
        self._effort_in_all = self._effort_done + effort

    def advance(self, effort: float) -> None:
        self.compiling = False
        self._samples_done += 1
        self._effort_done += effort
        if self._first_done_at is None:
            self._first_done_at = time.monotonic()
            self._first_effort = effort

    def refresh(self) -> None:
        now = time.monotonic()
        if now - self._started < _QUIET_SECONDS or now - self._last_shown < 0.5:
            return
        self._last_shown = now
        rate = 0.0
        if self._first_done_at is not None:
            rate = (self._effort_done - self._first_effort) / max(now - self._first_done_at, 1e-3)
        state = "{remaining} left" if rate else "starting"
        if self.compiling:
            state = "compiling"
        count = f"{self._samples_done}/{self._samples_in_all} samples"
        note = self._note() if self._note else count
        text = tqdm.format_meter(
            n=min(self._effort_done, self._effort_in_all),
            total=self._effort_in_all,
            elapsed=now - self._started,
            rate=rate,
            ascii=True,
            bar_format=f"{self._label} {{percentage:3.0f}}%|{{bar:20}}| {note}, {state}",
        )
        self._line.show(text)

    def close(self) -> None:
        self._line.show("")
