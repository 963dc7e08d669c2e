"""A progress bar for samples, with the time left."""

import math
import time
from collections.abc import Callable

from tqdm import tqdm

from dacnb.presentation.wording import counted
from dacnb.status import QUIET_SECONDS, Line

Note = Callable[[], str]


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

    def advance(self, effort: float, samples: int = 1) -> None:
        self.compiling = False
        self._samples_done += samples
        self._effort_done += effort
        if self._first_done_at is None:
            self._first_done_at = time.monotonic()
            self._first_effort = effort

    def refresh(self) -> None:
        now = time.monotonic()
        if now - self._started < QUIET_SECONDS or now - self._last_shown < 0.5:
            return
        self._last_shown = now
        rate = 0.0
        if self._first_done_at is not None:
            rate = (self._effort_done - self._first_effort) / max(now - self._first_done_at, 1e-3)
        state = "{remaining} left" if rate else "starting"
        if self.compiling:
            state = "compiling"
        note = self._note() if self._note else self._count()
        text = tqdm.format_meter(
            n=min(self._effort_done, self._effort_in_all),
            total=self._effort_in_all,
            elapsed=now - self._started,
            rate=rate,
            ascii=True,
            bar_format=f"{self._label} {{percentage:3.0f}}%|{{bar:20}}| {note}, {state}",
        )
        self._line.show(text)

    def _count(self) -> str:
        """The bar measures time. A total stands beside it only if all samples take the same."""
        share = self._samples_done / max(1, self._samples_in_all)
        if self._samples_done and math.isclose(share * self._effort_in_all, self._effort_done):
            return f"{self._samples_done}/{self._samples_in_all} samples"
        return f"{counted(self._samples_done, 'sample')} done"

    def close(self) -> None:
        self._line.show("")
