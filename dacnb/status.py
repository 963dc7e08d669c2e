"""Tell a user what is going on, in a terminal, a log or a notebook."""

import contextlib
import errno
import os
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from tqdm import tqdm

from dacnb.errors import Caution, Interrupted

QUIET_SECONDS = 1.0
"""Work that takes less than this shows no bar."""
_LOG_SECONDS = 30.0
REMARK = "dacnb_remark"
"""The key in the metadata of a notebook's output that says which kind of remark it is."""


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def tell(text: str, end: str = "\n", stream: TextIO | None = None) -> None:
    """Print to standard error. A terminal that is gone must not end a long computation."""
    if (stream := stream or sys.stderr) is None:
        return
    try:
        print(text, end=end, file=stream, flush=True)
    except OSError as error:
        if stream is not sys.stderr and error.errno not in (errno.EIO, errno.EPIPE):
            raise
        with contextlib.suppress(OSError), Path(os.devnull).open("w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())  # or Python would fail on it at exit


def say(text: str, is_lasting: bool = False) -> None:
    """Make a remark. A notebook marks it as one, since `dacnb figures` passes those on.

    The executed notebook keeps only the lasting ones, which the next run would make too.
    """
    if not in_notebook():
        tell(text)
        return
    from IPython.display import display

    kind = "lasting" if is_lasting else "passing"
    display({"text/plain": text}, raw=True, metadata={REMARK: kind})


def show_warnings_as_sentences() -> None:
    """In a notebook, show dacnb's warnings without the red box, the path and the line of source."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, Caution):
            say(f"Warning: {message}", is_lasting=True)
        else:
            usual(message, category, *where, **more)

    if in_notebook():
        warnings.showwarning = show


class _Line:
    """Where tqdm writes. Its own bar for notebooks needs widgets, and stays in a saved file."""

    def __init__(self) -> None:
        self._logged = -_LOG_SECONDS
        self._display: Any = None

    def write(self, written: str) -> None:
        text = written.strip()
        if in_notebook():
            self._show_in_notebook({"text/plain": text} if text else {})
        elif sys.stderr and sys.stderr.isatty():
            tell(written, end="")
        elif text and time.monotonic() - self._logged >= _LOG_SECONDS:
            tell(text)
            self._logged = time.monotonic()

    def _show_in_notebook(self, data: dict[str, str]) -> None:
        from IPython.display import display

        if self._display:
            self._display.update(data, raw=True)
        elif data:
            self._display = display(data, raw=True, display_id=True)


class _Bar(tqdm):
    """A bar for threads. tqdm's own lock would fix the start method of multiprocessing."""


_Bar.set_lock(threading.RLock())


@contextlib.contextmanager
def progress(task: str, total: float | None = None) -> Iterator[tqdm]:
    """A bar that is gone at the end. Without a total, it only shows the time that has passed."""
    state = "{percentage:3.0f}%|{bar:20}| {remaining} left" if total else "{elapsed}"
    try:
        with _Bar(
            desc=task,
            total=total,
            bar_format="{desc} " + state,
            ascii=True,
            file=_Line(),
            position=0,
            leave=False,
            delay=QUIET_SECONDS,
            mininterval=0.5,
            miniters=0,
            smoothing=0,
        ) as bar:
            yield bar
    except KeyboardInterrupt:
        raise Interrupted(f"stopped while {task}; nothing is lost") from None
