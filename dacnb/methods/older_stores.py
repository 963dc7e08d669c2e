"""The migration of stores from before release 1.3.0, which have no record of their designs.

Their margins are derived again from their calibrations. On a drawing with welds, that takes the
rule by which they were chosen, or their samples would not be found. The design is then recorded.
"""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from dacnb.errors import InputError
from dacnb.inference.escapes import FEW, MANY, Tail
from dacnb.lattices import Drawing
from dacnb.methods import calibration
from dacnb.methods.calibration import Measure
from dacnb.methods.steps import LOOK, Need, Steps, stored
from dacnb.run import Run
from dacnb.samples.designs import Design

_LINES = 16


def calibrated(
    lattice: Drawing, derive: Callable[[Measure], Steps[Design]], first_run: Callable[[Design], Run]
) -> Steps[Design]:
    """Derive a design: by the older rule if the store has samples under it, and else by today's."""
    store = yield LOOK
    if lattice.welds:
        with contextlib.suppress(InputError):  # what the older rule refused has no samples
            older = stored(derive(_measure), store)
            if older is not None and store.has_boxes_like(first_run(older)):
                return older
    return (yield from derive(calibration.measure))


@dataclass(frozen=True)
class _ShiftedTail(Tail):
    """Its exponential starts `shift` rows further out."""

    shift: int = 0

    @cached_property
    def anchors(self) -> tuple[int, int]:
        far = max(1, self._last_reached_by(FEW))
        near = self._last_reached_by(max(MANY, 30 * self.reached[far]))
        return (near, far) if 0 <= near < far else (0, min(far + 1, len(self.reached) - 1))

    def _expected(self, depth: int) -> tuple[float, float]:
        _, far = self.anchors
        return super()._expected(min(depth, max(far, depth - self.shift)))


def _measure(lattice: Drawing, P: int, *_: object, **__: object) -> Steps[Tail]:
    """Read the lines of one side of a box in each orientation."""
    run = calibration.line(lattice, P)
    histograms = yield Need(run.in_each_orientation(_LINES // len(run.orientations)))
    details = {
        "stretch": lattice.growth(run.P, P),
        "is_complete": P == 0,
        "shift": math.ceil(lattice.spacing**2) + 1,
    }
    return Tail.of_box(*(_ShiftedTail.of(each, run.L, **details) for each in histograms.values()))
